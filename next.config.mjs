/** @type {import('next').NextConfig} */
export default {
  // The package carries only those files of Next that serving needs.
  output: 'standalone',
  outputFileTracingExcludes: { '*': ['node_modules/{sharp,@img,@next/safe-image-optimization*}/**'] },
  poweredByHeader: false,
  devIndicators: false,
  images: { unoptimized: true },
  // `npm run check` runs tsc; a user's first start should not wait for it.
  typescript: { ignoreBuildErrors: true },
  // Next would print the arguments of each server action in development, and those hold secrets.
  logging: false,
  turbopack: { root: import.meta.dirname },
  experimental: {
    // Room for the largest import. The listener holds every other page to 2 MiB.
    serverActions: { bodySizeLimit: '11mb' },
    // A page takes memory only once someone has opened it.
    preloadEntriesOnStart: false,
    serverSourceMaps: false,
  },
};
