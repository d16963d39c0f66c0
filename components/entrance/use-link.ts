import { useEffect, useEffectEvent, useState } from 'react';
import { settle } from '@/components/ui/result';
import type { Result } from '@/lib/base/result';

/** The token follows a `#`, which a browser never sends, so it reaches no log on the way. */
export const linkToken = (): string => location.hash.slice(1);

/** What the server says of the link in the address bar, also after another has been pasted there. */
export function useLink<Data>(open: (input: { token: string }) => Promise<Result<Data>>): Result<Data> | undefined {
  const [opened, setOpened] = useState<Result<Data>>();
  const load = useEffectEvent(() => void settle(() => open({ token: linkToken() })).then(setOpened));
  useEffect(() => {
    const reload = (): void => load();
    reload();
    addEventListener('hashchange', reload);
    return () => removeEventListener('hashchange', reload);
  }, []);
  return opened;
}
