'use client';

import { useState, type ComponentProps, type ReactNode } from 'react';
import type { Result } from '@/lib/base/result';
import { someNames } from '@/lib/base/text';
import { FormModal, Opener, type FormModalProps } from './dialog';
import type { Fields } from './form';
import type { Refusal } from './result';

/** The fields of a record on which a form is based, each with its label and perhaps a way to show it. */
export type BasisLabels<Shown> = {
  [Field in keyof Shown]?: string | [label: string, show: (value: Shown[Field]) => string];
};
type BasedOn = Record<string, unknown>;

function textOf(value: unknown): string {
  if (value === null || value === undefined || value === '') return 'none';
  return typeof value === 'string' ? value : JSON.stringify(value);
}

function describeDifference(before: unknown, now: unknown, show = textOf): string {
  if (Array.isArray(before) && Array.isArray(now)) {
    const only = (these: string[], those: unknown[]): string => someNames(these.filter((one) => !those.includes(one)));
    const parts = Object.entries({ added: only(now as string[], before), removed: only(before as string[], now) });
    return parts.flatMap(([what, names]) => (names ? `${names} ${what}` : [])).join('; ') || 'in another order';
  }
  return `was ${show(before)}, and is now ${show(now)}`;
}

function Differences({
  labels,
  before,
  now,
}: {
  labels: BasisLabels<BasedOn>;
  before: BasedOn;
  now: BasedOn;
}): ReactNode {
  return (
    <>
      <p>This has changed since the page showed it, so nothing was done.</p>
      <ul aria-label="Differences" className="my-1 wrap-anywhere">
        {Object.entries(labels).map(([field, described = '']) => {
          const [label, show] = typeof described === 'string' ? [described] : described;
          return (
            Object.hasOwn(now, field) && (
              <li key={field}>
                <span className="font-medium">{label}:</span> {describeDifference(before[field], now[field], show)}
              </li>
            )
          );
        })}
      </ul>
      <p>The form has taken that in, and kept what you entered. Check it, then try again.</p>
    </>
  );
}

interface Basis<Shown> {
  shown: Shown;
  setShown: (shown: Shown) => void;
  /** Makes a call with what the form is based on. If that has changed, the form is from then on based on the new. */
  send: <Data>(call: (basedOn: BasedOn) => Result<Data> | Promise<Result<Data>>) => Promise<Result<Data> | Refusal>;
}

/** Holds a record as it was when its form opened, whatever the page behind it learns meanwhile. */
export function useBasis<Shown extends object>(record: Shown, labels: BasisLabels<Shown>): Basis<Shown> {
  const [shown, setShown] = useState(record);
  const before = shown as BasedOn;
  return {
    shown,
    setShown,
    async send(call) {
      const result = await call(Object.fromEntries(Object.keys(labels).map((field) => [field, before[field] ?? null])));
      if (result.ok || !result.current || result.field) return result;
      setShown({ ...shown, ...result.current });
      return {
        ...result,
        notice: <Differences labels={labels as BasisLabels<BasedOn>} before={before} now={result.current as BasedOn} />,
      };
    },
  };
}

interface BasedModalProps<Shown, Data> extends Omit<FormModalProps<Data>, 'action' | 'children'> {
  record: Shown;
  labels: BasisLabels<Shown>;
  action: (field: Fields, basedOn: BasedOn, shown: Shown) => Result<Data> | Promise<Result<Data>>;
  children?: (shown: Shown) => ReactNode;
}

function BasedModal<Shown extends object, Data>({
  record,
  labels,
  action,
  children,
  ...modal
}: BasedModalProps<Shown, Data>): ReactNode {
  const { shown, send } = useBasis(record, labels);
  return (
    <FormModal {...modal} action={(field) => send((basedOn) => action(field, basedOn, shown))}>
      {children?.(shown)}
    </FormModal>
  );
}

/** A `FormDialog` that acts on a record, and is refused if the record has changed since it was shown. */
export function BasedDialog<Shown extends object, Data>({
  button,
  ...modal
}: Omit<BasedModalProps<Shown, Data>, 'onClose'> & {
  button: Omit<ComponentProps<typeof Opener>, 'children'>;
}): ReactNode {
  return <Opener {...button}>{(close) => <BasedModal {...modal} onClose={close} />}</Opener>;
}
