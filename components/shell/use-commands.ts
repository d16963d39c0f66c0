import { useEffect, useEffectEvent, useState } from 'react';
import { settle } from '@/components/ui/result';
import { secretLink } from '@/lib/base/links';
import type { Result } from '@/lib/base/result';
import { searchAction } from '@/lib/doors/dashboard/actions/audit';
import { identifyKeyAction } from '@/lib/doors/dashboard/actions/keys';
import type { Matches } from '@/lib/operations/overview/search-everything';
import { ACTIONS, type Action } from './actions';
import { useDashboard } from './dashboard-context';
import { offeredTo, SECTIONS } from './sections';
import { useAction } from './use-action';

interface Command {
  href: string;
  label: string;
  detail?: string;
}
type Group = [heading: string, commands: Command[]];

const wordsOf = (text: string): string[] => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];

/** What the command menu offers for a text: pages and actions at once, and the server's matches when they come. */
export function useCommands(text: string): { groups: Group[]; status: string } {
  const { viewer } = useDashboard();
  const searchNames = useAction(searchAction);
  const identifyKey = useAction(identifyKeyAction);
  const [found, setFound] = useState<{ text: string; result: Result<Matches> }>();

  const search = useEffectEvent(async (): Promise<Result<Matches>> => {
    if (!text.includes('sk-cap-')) return searchNames({ search: text, limit: 6 });
    const result = await identifyKey({ key: text });
    return result.ok
      ? { ok: true, data: { projects: [], clients: [], secrets: [], keys: [result.data], others: [] } }
      : result;
  });
  useEffect(() => {
    const timer = setTimeout(
      () => text && void settle(() => search()).then((result) => setFound({ text, result })),
      120,
    );
    return () => clearTimeout(timer);
  }, [text]);

  const result = found?.text === text ? found.result : undefined;
  const { projects = [], clients = [], secrets = [], keys = [], others = [] } = result?.ok ? result.data : {};
  const typed = wordsOf(text);
  const begins = (all: string): boolean => typed.every((start) => wordsOf(all).some((word) => word.startsWith(start)));
  const matches = ({ label, words = '', shownWith }: Action): boolean =>
    text
      ? typed.length > 0 && begins(`${label} ${words}`)
      : !shownWith || viewer.uses.some((feature) => feature === shownWith);
  const all: Group[] = [
    ['Pages', text ? offeredTo(viewer, SECTIONS).filter(matches) : []],
    ['Actions', offeredTo(viewer, ACTIONS).filter(matches)],
    ['Clients', clients.map((name) => ({ href: `/clients/${name}`, label: name }))],
    ['Projects', projects.map((name) => ({ href: `/projects/${name}`, label: name }))],
    ['Secrets', secrets.map(({ client, name }) => ({ href: secretLink(client, name), label: name, detail: client }))],
    [
      'API keys',
      keys.map(({ id, label, fingerprint, status }) => ({
        href: `/keys/${id}`,
        label,
        detail: `${fingerprint} · ${status}`,
      })),
    ],
    ['Others', others.map(({ href, name, kind }) => ({ href, label: name, detail: kind }))],
  ];
  // First what starts with the text, then what has a word that does, and last what matches in some other way.
  const rankOf = ({ label }: Command): number =>
    label.toLowerCase().startsWith(text.toLowerCase()) ? 0 : begins(label) ? 1 : 2;
  const best = ([, commands]: Group): number => Math.min(...commands.map(rankOf));
  const groups = all
    .filter(([, commands]) => commands.length > 0)
    .map(([heading, commands]): Group => [heading, commands.toSorted((left, right) => rankOf(left) - rankOf(right))])
    .sort((left, right) => best(left) - best(right));
  if (text && !result) return { groups, status: 'Searching…' };
  if (result && !result.ok) return { groups, status: result.message };
  return { groups, status: groups.length === 0 ? 'Nothing matches.' : '' };
}
