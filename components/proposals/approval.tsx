'use client';

import { createContext, use, useEffect, useState, type ReactNode } from 'react';
import { useDashboard } from '@/components/shell/dashboard-context';
import { TextField } from '@/components/ui/fields';
import type { Fields } from '@/components/ui/form';
import { someNames } from '@/lib/base/text';
import type { ApprovalNeeds } from '@/lib/operations/protection/approval-needs';

const NeedsContext = createContext<ApprovalNeeds>([]);

/** Tells a page's forms where a change must be a proposal. A courtesy and no check: the server decides again. */
export function NeedsApproval({ needs, children }: { needs: ApprovalNeeds; children: ReactNode }): ReactNode {
  return <NeedsContext value={needs}>{children}</NeedsContext>;
}

export function useNeedsApproval(): (client: string) => boolean {
  const needs = use(NeedsContext);
  return (client) => needs.some(([name]) => name === client);
}

interface Consent {
  propose?: true;
  override?: string;
  note?: string;
}

export interface Approval {
  /** The clients for which the form makes a proposal, as it stands. */
  proposed: string[];
  /** It goes last in the form. */
  fields: ReactNode;
  /** What the button that submits says. */
  label: (otherwise: string) => string;
  read: (field: Fields) => Consent;
}

interface Options {
  /** In place of the page's. */
  needs?: ApprovalNeeds;
  /** A proposal is not offered where none is needed, and has no note. */
  plain?: boolean;
  /** The form has a note of its own. */
  noted?: boolean;
}

/** What was ticked is forgotten when its dialog closes, so that no override is ever a leftover. */
function Tick({ label, onChange }: { label: string; onChange: (ticked: boolean) => void }): ReactNode {
  useEffect(() => () => onChange(false), [onChange]);
  return (
    <label className="text-muted flex cursor-pointer items-center gap-2">
      <input type="checkbox" onChange={({ target }) => onChange(target.checked)} />
      {label}
    </label>
  );
}

export function OverrideField(): ReactNode {
  return (
    <TextField
      name="override"
      label="Reason for not waiting"
      hint="It goes into the audit log, and stays on the overview until another admin has seen it."
    />
  );
}

function explain(needs: ApprovalNeeds, isAll: boolean): string {
  const named = (why: string): string => someNames(needs.filter((need) => need[1] === why).map(([client]) => client));
  return [
    named('protected') && `Changes to ${named('protected')} need a second person.`,
    named('access') && `You cannot write to ${named('access')} yourself.`,
    isAll
      ? 'This becomes a proposal, which someone else approves.'
      : 'That part becomes a proposal, and the rest is saved now.',
  ].join(' ');
}

/** For a form that changes these clients: whether it saves, proposes or overrides. */
export function useApproval(clients: string[], { needs: given, plain, noted }: Options = {}): Approval {
  const { isAdmin, isAlone } = useDashboard().viewer;
  const ofPage = use(NeedsContext);
  const needs = (given ?? ofPage).filter(([client]) => clients.includes(client));
  const [asks, setAsks] = useState(false);
  const [insists, setInsists] = useState(false);
  const overrides = insists && needs.length > 0;
  const proposed = overrides ? [] : needs.length > 0 ? needs.map(([client]) => client) : asks ? clients : [];
  const isAll = clients.every((client) => proposed.includes(client));
  const hasNote = proposed.length > 0 && !plain && !noted;
  const note = hasNote && (
    <TextField name="why" label="For the reviewer" hint="Optional. All who see the client can read it." />
  );
  const fields =
    needs.length > 0 ? (
      <div className="bg-wash grid grid-cols-1 gap-3 rounded-lg p-3">
        <p>{overrides ? 'This changes a protected client now, without approval.' : explain(needs, isAll)}</p>
        {note}
        {isAdmin && <Tick label="It cannot wait: override" onChange={setInsists} />}
        {overrides && <OverrideField />}
      </div>
    ) : (
      clients.length > 0 &&
      !plain &&
      !isAlone && (
        <>
          <Tick label="Ask for approval first" onChange={setAsks} />
          {note}
        </>
      )
    );
  return {
    proposed,
    fields,
    label: (otherwise) =>
      overrides ? 'Override' : proposed.length === 0 ? otherwise : isAll ? 'Propose' : 'Save and propose',
    read(field) {
      if (overrides) return { override: field('override') };
      return proposed.length > 0 ? { propose: true, ...(hasNote && { note: field('why') }) } : {};
    },
  };
}
