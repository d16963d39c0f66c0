import { useEffect, useEffectEvent, useState } from 'react';
import { settle } from '@/components/ui/result';
import { secretLink } from '@/lib/base/links';
import type { Result } from '@/lib/base/result';
import { searchAction } from '@/lib/doors/dashboard/actions/audit';
import { identifyKeyAction } from '@/lib/doors/dashboard/actions/keys';
import type { Matches } from '@/lib/operations/overview/search-everything';
import { useDashboard } from './dashboard-context';
import { offeredTo, SECTIONS, type Offer } from './sections';
import { useAction } from './use-action';

type Group = [heading: string, commands: { href: string; label: string; detail?: string }[]];

const ACTIONS: Offer[] = [
  { href: '/clients?open=new', label: 'Create a client', needs: 'client.create' },
  { href: '/keys?open=issue', label: 'Issue an API key', needs: 'key.issue' },
  { href: '/keyring/rotate', label: 'Rotate the data key', needs: 'rotation.start' },
  { href: '/users?open=invite', label: 'Invite a user', needs: 'user.invite' },
  { href: '/trusts', label: 'See the trusts of pipelines and pods', needs: 'trust.view' },
  { href: '/due', label: 'See which secrets are due' },
  { href: '/upstreams', label: 'See the upstreams that keys call through the gateway', needs: 'upstream.view' },
  { href: '/webhooks', label: 'See the webhooks that tell a chat or a deploy hook', needs: 'webhook.view' },
  { href: '/device', label: 'Log in a command line' },
  { href: '/keys?open=find', label: 'Find a leaked key', needs: 'key.view' },
  { href: '/audit?outcome=refused', label: 'See what was refused', needs: 'audit.view' },
  { href: '/account', label: 'Change your password or second factor' },
];

/** What the command menu offers for a text: pages and actions at once, and the server's matches when they come. */
export function useCommands(text: string): { groups: Group[]; status: string } {
  const { viewer } = useDashboard();
  const searchNames = useAction(searchAction);
  const identifyKey = useAction(identifyKeyAction);
  const [found, setFound] = useState<{ text: string; result: Result<Matches> }>();

  const search = useEffectEvent(async (): Promise<Result<Matches>> => {
    if (!text.includes('sk-cap-')) return searchNames({ search: text, limit: 6 });
    const result = await identifyKey({ key: text });
    return result.ok ? { ok: true, data: { projects: [], clients: [], secrets: [], keys: [result.data] } } : result;
  });
  useEffect(() => {
    const timer = setTimeout(
      () => text && void settle(() => search()).then((result) => setFound({ text, result })),
      120,
    );
    return () => clearTimeout(timer);
  }, [text]);

  const result = found?.text === text ? found.result : undefined;
  const { projects = [], clients = [], secrets = [], keys = [] } = result?.ok ? result.data : {};
  const matches = ({ label }: { label: string }): boolean => label.toLowerCase().includes(text.toLowerCase());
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
  ];
  const groups = all.filter(([, commands]) => commands.length > 0);
  if (text && !result) return { groups, status: 'Searching…' };
  if (result && !result.ok) return { groups, status: result.message };
  return { groups, status: groups.length === 0 ? 'Nothing matches.' : '' };
}
