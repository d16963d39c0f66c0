'use client';

import type { ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { ActionButton } from '@/components/ui/button';
import { updateKeyAction } from '@/lib/doors/dashboard/actions/keys';
import type { KeyRecord } from '@/lib/pure/schemas/keys';

export function DebugSwitch({
  apiKey: { id, label, debugEnabled },
  manageable,
}: {
  apiKey: KeyRecord;
  manageable: boolean;
}): ReactNode {
  const updateKey = useAction(updateKeyAction);
  return (
    <ActionButton
      role="switch"
      variant="quiet"
      aria-checked={debugEnabled}
      aria-label={`Debug ${label}`}
      disabled={!manageable}
      className="group"
      action={() => updateKey({ id, debugEnabled: !debugEnabled })}
    >
      <span className="bg-edge group-aria-checked:bg-accent-solid block w-8 rounded-full p-0.5">
        <span className="block size-3.5 rounded-full bg-white group-aria-checked:translate-x-3.5 motion-safe:transition-transform" />
      </span>
    </ActionButton>
  );
}
