import clsx from 'clsx';
import { Check } from 'lucide-react';
import type { ReactNode } from 'react';
import { ButtonLink } from '@/components/ui/button';
import { Card } from '@/components/ui/page';
import type { Totals } from '@/lib/operations/overview/get-totals';

export function FirstSteps({ totals: { firstClient, secrets } }: { totals: Totals }): ReactNode {
  const steps = [
    {
      title: 'Create a client',
      text: 'One for each application and stage, such as billing-prod.',
      done: Boolean(firstClient),
      href: '/clients?open=new',
    },
    {
      title: 'Import its secrets',
      text: 'Paste or drop its .env file. You see a preview first.',
      done: secrets > 0,
      href: `/clients/${firstClient}/import`,
    },
    {
      title: 'Issue an API key',
      text: 'The application reads its secrets with it, and no others.',
      done: false,
      href: `/keys?client=${firstClient}&open=issue`,
    },
  ];
  const next = steps.find(({ done }) => !done);
  return (
    <Card title="First steps" description="Three steps take an application off its .env file.">
      <ol className="divide-y">
        {steps.map((step, index) => (
          <li key={step.title} className="flex flex-wrap items-center gap-3 px-4 py-3.5">
            <span
              className={clsx(
                'grid size-7 place-items-center rounded-full font-medium',
                step.done ? 'bg-good-wash text-good' : 'bg-wash',
              )}
            >
              {step.done ? <Check role="img" aria-label="Done" className="size-4" /> : index + 1}
            </span>
            <div className="flex-1 basis-52">
              <p className="font-medium">{step.title}</p>
              <p className="text-muted">{step.text}</p>
            </div>
            {step === next && (
              <ButtonLink variant="primary" href={step.href}>
                {step.title}
              </ButtonLink>
            )}
          </li>
        ))}
      </ol>
    </Card>
  );
}
