import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { ActionButton } from '@/components/ui/button';
import { leakLink } from '@/lib/base/links';
import { reportLeakAction } from '@/lib/doors/dashboard/actions/values';
import type { FoundValue } from '@/lib/pure/schemas/values';

export function ReportLeak({
  values,
}: {
  values: Pick<FoundValue, 'client' | 'name' | 'version' | 'filling'>[];
}): ReactNode {
  const reportLeak = useAction(reportLeakAction);
  const router = useRouter();
  return (
    <ActionButton
      variant="risky"
      action={() => reportLeak({ values })}
      onDone={({ actor }) => router.push(leakLink(actor))}
    >
      {values.length === 1 ? 'This has leaked' : `These ${values.length} have leaked`}
    </ActionButton>
  );
}
