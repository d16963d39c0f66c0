'use client';

import clsx from 'clsx';
import { useId, useState, type ComponentProps, type ReactNode } from 'react';
import { useFieldError } from './form';

interface Labelled {
  name: string;
  label: string;
  hint?: ReactNode;
}

/** Keeps browsers and their spelling services away from names and values. */
const VERBATIM = { autoComplete: 'off', autoCapitalize: 'off', autoCorrect: 'off', spellCheck: false };

/** A control follows its default until someone edits it, so that a form can take in another person's change. */
function Following({ given, children }: { given: unknown; children: ReactNode }): ReactNode {
  const [kept, keep] = useState<string>();
  const key = kept ?? JSON.stringify(given ?? null);
  return (
    <span key={key} className="contents" onInput={() => keep(key)}>
      {children}
    </span>
  );
}

interface FieldProps extends Labelled {
  given: unknown;
  children: (control: object) => ReactNode;
}

function Field({ name, label, hint, given, children }: FieldProps): ReactNode {
  const id = useId();
  const error = useFieldError(name);
  const note = error ?? hint;
  return (
    <div className="grid grid-cols-1 content-start gap-1.5">
      <label htmlFor={id} className="font-medium">
        {label}
      </label>
      <Following given={given}>
        {children({ id, name, 'aria-invalid': Boolean(error), 'aria-describedby': note ? `${id}-note` : undefined })}
      </Following>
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
    <Field {...{ name, label, hint }} given={props.defaultValue}>
      {(control) => <input {...VERBATIM} {...control} {...props} className={clsx('control', className)} />}
    </Field>
  );
}

/** For a credential of another system. As a password field, a browser would offer to save it as that for Keyward. */
export function HiddenField(props: Labelled & ComponentProps<'input'>): ReactNode {
  return (
    <TextField {...props} className="font-mono [-webkit-text-security:disc] placeholder:[-webkit-text-security:none]" />
  );
}

export function AreaField({ name, label, hint, ...props }: Labelled & ComponentProps<'textarea'>): ReactNode {
  return (
    <Field {...{ name, label, hint }} given={props.defaultValue}>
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
  // A browser would show the first option in the place of one that is missing, and the form would then save that.
  const given = String(props.defaultValue ?? '');
  const missing = given && !options.some(([value]) => value === given) ? [[given, given]] : [];
  return (
    <Field {...{ name, label, hint }} given={props.defaultValue}>
      {(control) => (
        <select {...control} {...props} className="control">
          {[...missing, ...options].map(([value, text]) => (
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
  onTick,
}: {
  legend: string;
  options: { name: string; label: string; hint?: string; ticked?: boolean; disabled?: boolean }[];
  onTick?: (name: string, ticked: boolean) => void;
}): ReactNode {
  return (
    <fieldset className="min-w-0">
      <legend className="mb-1.5 font-medium">{legend}</legend>
      <div className="max-h-56 divide-y overflow-y-auto rounded-lg border">
        {options.map(({ name, label, hint, ticked, disabled }) => (
          <label key={name} className="flex cursor-pointer items-center gap-3 px-3 py-2">
            <Following given={ticked}>
              <input
                type="checkbox"
                {...{ name, disabled }}
                defaultChecked={ticked}
                onChange={({ target }) => onTick?.(name, target.checked)}
              />
            </Following>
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
