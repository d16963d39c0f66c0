import clsx from 'clsx';
import { CircleAlert, CircleCheck, Info, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';

const TONES = {
  neutral: { colours: 'bg-wash text-muted', Icon: Info },
  accent: { colours: 'bg-accent-wash text-accent', Icon: Info },
  good: { colours: 'bg-good-wash text-good', Icon: CircleCheck },
  warn: { colours: 'bg-warn-wash text-warn', Icon: TriangleAlert },
  bad: { colours: 'bg-bad-wash text-bad', Icon: CircleAlert },
};

export type Tone = keyof typeof TONES;

export function Notice({
  tone = 'neutral',
  action,
  children,
}: {
  tone?: Tone;
  action?: ReactNode;
  children: ReactNode;
}): ReactNode {
  const { colours, Icon } = TONES[tone];
  return (
    <div
      role={tone === 'bad' ? 'alert' : undefined}
      className={clsx('flex flex-wrap items-center gap-x-4 gap-y-2 rounded-lg px-3.5 py-2.5', colours)}
    >
      <div className="flex min-w-0 flex-1 basis-60 gap-2.5">
        <Icon className="mt-0.5 size-4 shrink-0" />
        <div className="text-ink min-w-0">{children}</div>
      </div>
      {action && <div className="text-ink flex flex-wrap gap-2">{action}</div>}
    </div>
  );
}

export function Badge({ tone = 'neutral', children }: { tone?: Tone; children: ReactNode }): ReactNode {
  return (
    <span
      className={clsx(
        'inline-block rounded px-1.5 py-0.5 text-xs font-medium whitespace-nowrap first-letter:uppercase [td>&]:whitespace-normal',
        TONES[tone].colours,
      )}
    >
      {children}
    </span>
  );
}
