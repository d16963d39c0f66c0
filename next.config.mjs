/** @type {import('next').NextConfig} */
export default {
  poweredByHeader: false,
  devIndicators: false,
  images: { unoptimized: true },
  // `npm run check` runs tsc; a user's first start should not wait for it.
  typescript: { ignoreBuildErrors: true },
  // Next would print the arguments of each server action in development, and those hold secrets.
  logging: false,
  turbopack: { root: import.meta.dirname },
  // Room for the largest import. The listener holds every other page to 2 MiB.
  experimental: { serverActions: { bodySizeLimit: '11mb' } },
};
