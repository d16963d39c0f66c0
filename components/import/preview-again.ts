import type { Result } from '@/lib/base/result';

/** If a client has changed since the preview, nothing was saved. The preview is then made again, and the refusal says so. */
export async function previewAgainIfStale<Saved, Preview>(
  saved: Result<Saved>,
  preview: () => Promise<Result<Preview>>,
  show: (preview: Preview) => void,
): Promise<Result<Saved>> {
  if (saved.ok || saved.code !== 'version_conflict') return saved;
  const again = await preview();
  if (!again.ok) return again;
  show(again.data);
  return { ...saved, message: `${saved.message} The preview above is now up to date.` };
}
