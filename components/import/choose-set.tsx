import type { ReactNode } from 'react';
import { SelectField } from '@/components/ui/fields';
import { Notice } from '@/components/ui/notice';

export function ChooseSet({ choices }: { choices: string[] }): ReactNode {
  return (
    <>
      <Notice tone="accent">
        The file holds several sets of secrets, and they are never merged. Import one now, and the others into their own
        clients.
      </Notice>
      <div className="max-w-96">
        <SelectField
          name="set"
          label="Set to import"
          autoFocus
          options={[['', 'Choose one'], ...choices.map((choice) => [choice, choice] as const)]}
        />
      </div>
    </>
  );
}
