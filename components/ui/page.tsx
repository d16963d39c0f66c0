import clsx from 'clsx';
import { ChevronLeft } from 'lucide-react';
import { Fragment, type ReactNode } from 'react';
import { ButtonLink } from './button';
import { Link } from './link';

interface Titled {
  title: string;
  actions?: ReactNode;
  children?: ReactNode;
}

export function Heading({ title, children }: Titled): ReactNode {
  return (
    <div className="min-w-0">
      <h1 className="text-xl font-semibold tracking-tight">{title}</h1>
      {children && <p className="text-muted mt-1">{children}</p>}
    </div>
  );
}

export function PageHeader({
  parent,
  actions,
  ...heading
}: Titled & { parent?: [label: string, href: string] }): ReactNode {
  return (
    <div>
      {parent && (
        <Link
          href={parent[1]}
          className="text-muted hover:text-ink mb-1 -ml-1 inline-flex max-w-full items-center py-0.5"
        >
          <ChevronLeft className="size-4 shrink-0" />
          <span className="truncate">{parent[0]}</span>
        </Link>
      )}
      <div className="flex flex-wrap items-start justify-between gap-3">
        <Heading {...heading} />
        {actions && <div className="flex flex-wrap gap-2">{actions}</div>}
      </div>
    </div>
  );
}

export function Card({
  title,
  description,
  actions,
  padded,
  anchor,
  children,
}: Partial<Titled> & { description?: ReactNode; padded?: boolean; anchor?: string }): ReactNode {
  return (
    <section id={anchor} aria-label={title} className="bg-surface min-w-0 rounded-lg border shadow-xs">
      {title && (
        <div
          className={clsx(
            'flex min-h-12 flex-wrap items-center justify-between gap-x-4 gap-y-2 px-4 py-2.5',
            children && 'border-b',
          )}
        >
          <div className="min-w-0 flex-1 basis-56">
            <h2 className="font-semibold">{title}</h2>
            {description && <p className="text-muted">{description}</p>}
          </div>
          {actions && <div className="flex flex-wrap items-center gap-2">{actions}</div>}
        </div>
      )}
      {padded ? <div className="grid grid-cols-1 gap-4 p-4">{children}</div> : children}
    </section>
  );
}

export function Empty({
  title,
  action,
  children,
}: {
  title: string;
  action?: ReactNode;
  children?: ReactNode;
}): ReactNode {
  return (
    <div className="grid justify-items-center gap-1 px-4 py-10 text-center">
      <p className="font-medium">{title}</p>
      <p className="text-muted max-w-md">{children}</p>
      {action && <div className="mt-3">{action}</div>}
    </div>
  );
}

export function NoMatches({ what, clear }: { what: string; clear: string }): ReactNode {
  return (
    <Empty title={`No ${what} matches`} action={<ButtonLink href={clear}>Clear the filters</ButtonLink>}>
      Try fewer filters, or another spelling.
    </Empty>
  );
}

/** A fact that is null, undefined or false is left out. */
export function Facts({ facts }: { facts: Record<string, ReactNode> }): ReactNode {
  return (
    <dl className="grid grid-cols-[7.5rem_minmax(0,1fr)] items-baseline gap-x-4 gap-y-2.5">
      {Object.entries(facts)
        .filter(([, value]) => value !== null && value !== undefined && value !== false)
        .map(([name, value]) => (
          <Fragment key={name}>
            <dt className="text-muted">{name}</dt>
            <dd>{value}</dd>
          </Fragment>
        ))}
    </dl>
  );
}

/** `columns` maps each heading to its classes. The column named Actions shows no heading. */
export function Table({
  label,
  columns,
  children,
}: {
  label: string;
  columns: Record<string, string>;
  children: ReactNode;
}): ReactNode {
  return (
    <table aria-label={label} className="data-table">
      <thead>
        <tr>
          {Object.entries(columns).map(([name, className]) => (
            <th key={name} scope="col" className={className}>
              <span className={name === 'Actions' ? 'sr-only' : undefined}>{name}</span>
            </th>
          ))}
        </tr>
      </thead>
      <tbody>{children}</tbody>
    </table>
  );
}
