'use client';

import { useState, type ReactNode } from 'react';
import { AreaField } from '@/components/ui/fields';
import { Form, type Fields } from '@/components/ui/form';
import { Notice } from '@/components/ui/notice';
import { refusal } from '@/components/ui/result';
import { withoutStrayEdges } from '@/lib/base/text';
import type { Result } from '@/lib/base/result';
import { handInValues, openRequestLink } from '@/lib/doors/dashboard/actions/sign-in';
import { FORM_BYTES, LIMITS } from '@/lib/pure/schemas/limits';
import { linkToken, useLink } from './use-link';

export function RequestForm(): ReactNode {
  const asked = useLink(openRequestLink);
  const [sentFor, setSentFor] = useState<typeof asked>();
  if (!asked) return <p className="text-muted">Checking the link…</p>;
  if (!asked.ok) return <Notice tone="bad">{asked.message}</Notice>;
  if (sentFor === asked)
    return (
      <div role="status">
        <Notice tone="good">Thank you. It has arrived, and this link no longer works.</Notice>
      </div>
    );
  const { names, note } = asked.data;

  async function send(field: Fields): Promise<Result<void>> {
    const values = names.map((name) => [name, withoutStrayEdges(field(`value/${name}`))] as const);
    const [tooLong] = values.find(([, value]) => new Blob([value]).size > LIMITS.valueBytes) ?? [];
    if (tooLong) return refusal('A value is limited to 256 KiB.', `value/${tooLong}`);
    if (new Blob([JSON.stringify(values)]).size > FORM_BYTES)
      return refusal('The values are limited to 2 MiB together.');
    return handInValues({ token: linkToken(), values });
  }

  return (
    <Form key={names.join()} wide submit="Send" action={send} onDone={() => setSentFor(asked)}>
      {note && <blockquote className="border-l-2 pl-3 wrap-anywhere">{note}</blockquote>}
      {names.map((name) => (
        <AreaField key={name} name={`value/${name}`} label={name} rows={2} />
      ))}
      <p className="text-muted text-xs">
        You can send once. What you enter is stored encrypted. White space around a single line is dropped.
      </p>
    </Form>
  );
}
