'use client';

import { useState, type ComponentProps, type ReactNode } from 'react';
import { Button } from './button';
import type { Opener } from './dialog';
import { useQuery } from './use-query';

/** An `Opener` that a link to `?open=<name>` opens too, so that the command menu and first steps can lead to it. */
export function LinkedOpener({
  name,
  label,
  children,
  ...button
}: ComponentProps<typeof Opener> & { name: string }): ReactNode {
  const query = useQuery();
  const [clicked, setClicked] = useState(false);
  const linked = query.get('open') === name;
  function close(): void {
    setClicked(false);
    if (linked) history.replaceState(null, '', query.hrefWith({ open: undefined }));
  }
  return (
    <>
      <Button aria-haspopup="dialog" {...button} onClick={() => setClicked(true)}>
        {label}
      </Button>
      {(clicked || linked) && children(close)}
    </>
  );
}
