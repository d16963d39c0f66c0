'use client';

import clsx from 'clsx';
import { useId, type ComponentProps, type ReactNode } from 'react';
import { useFieldError } from './form';

interface Labelled {
  name: string;
  label: string;
  hint?: ReactNode;
}

/** Keeps browsers and their spelling services away from names and values. */
const VERBATIM = { autoComplete: 'off', autoCapitalize: 'off', autoCorrect: 'off', spellCheck: false };

function Field({ name, label, hint, children }: Labelled & { children: (control: object) => ReactNode }): ReactNode {
  const id = useId();
  const error = useFieldError(name);
  const note = error ?? hint;
  return (
    <div className="grid grid-cols-1 content-start gap-1.5">
      <label htmlFor={id} className="font-medium">
        {label}
      </label>
      {children({ id, name, 'aria-invalid': Boolean(error), 'aria-describedby': note ? `${id}-note` : undefined })}
      {note && (
        <p
          id={`${id}-note`}
          role={error ? 'alert' : undefined}
          className={clsx('text-xs', error ? 'text-bad' : 'text-muted')}
        >
          {note}
        </p>
      )}
    </div>
  );
}

export function TextField({ name, label, hint, className, ...props }: Labelled & ComponentProps<'input'>): ReactNode {
  return (
    <Field {...{ name, label, hint }}>
      {(control) => <input {...VERBATIM} {...control} {...props} className={clsx('control', className)} />}
    </Field>
  );
}

export function AreaField({ name, label, hint, ...props }: Labelled & ComponentProps<'textarea'>): ReactNode {
  return (
    <Field {...{ name, label, hint }}>
      {(control) => <textarea {...VERBATIM} {...control} {...props} className="control py-2 font-mono" />}
    </Field>
  );
}

/** `options` are pairs of a value and its label. */
export function SelectField({
  name,
  label,
  hint,
  options,
  ...props
}: Labelled & ComponentProps<'select'> & { options: (readonly [string, string])[] }): ReactNode {
  return (
    <Field {...{ name, label, hint }}>
      {(control) => (
        <select {...control} {...props} className="control">
          {options.map(([value, text]) => (
            <option key={value} value={value}>
              {text}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

export function Choice({ label, hint, type = 'checkbox', ...props }: Labelled & ComponentProps<'input'>): ReactNode {
  return (
    <label className="has-checked:border-accent has-checked:bg-accent-wash/50 flex cursor-pointer gap-3 rounded-lg border p-3">
      <input type={type} className="mt-0.5" {...props} />
      <span className="min-w-0">
        <span className="block font-medium">{label}</span>
        {hint && <span className="text-muted block">{hint}</span>}
      </span>
    </label>
  );
}

/** A list of boxes to tick. Each is a field of its own. */
export function Ticks({
  legend,
  options,
}: {
  legend: string;
  options: { name: string; label: string; hint?: string; ticked?: boolean }[];
}): ReactNode {
  return (
    <fieldset className="min-w-0">
      <legend className="mb-1.5 font-medium">{legend}</legend>
      <div className="max-h-56 divide-y overflow-y-auto rounded-lg border">
        {options.map(({ name, label, hint, ticked }) => (
          <label key={name} className="flex cursor-pointer items-center gap-3 px-3 py-2">
            <input type="checkbox" name={name} defaultChecked={ticked} />
            <span className="min-w-0">
              <span className="block truncate">{label}</span>
              {hint && <span className="text-warn block text-xs">{hint}</span>}
            </span>
          </label>
        ))}
      </div>
    </fieldset>
  );
}
