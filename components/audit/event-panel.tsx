import type { ReactNode } from 'react';
import { useDashboard } from '@/components/shell/dashboard-context';
import { Modal } from '@/components/ui/dialog';
import { auditLink, Link } from '@/components/ui/link';
import { Facts } from '@/components/ui/page';
import { exactTime } from '@/components/ui/time';
import { secretLink, sourceLink, syncLink, trustLink, webhookLink } from '@/lib/base/links';
import type { AuditLine } from '@/lib/pure/schemas/audit';
import { EventOutcome, EventSentence } from './event-sentence';
import { MarkReviewed } from './mark-reviewed';

function labelOf(name: string): string {
  return name.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`).replace(/^./, (first) => first.toUpperCase());
}

function textOf(detail: unknown): string {
  if (Array.isArray(detail)) return detail.join(', ') || 'none';
  if (typeof detail === 'boolean') return detail ? 'yes' : 'no';
  return typeof detail === 'string' ? detail : JSON.stringify(detail);
}

/** The page of whatever a target names. */
function pageOf(target: string): string | undefined {
  const [, kind, name = '', secret] = /^(\w+):([\w.-]+)(?:\/([\w.-]+))?$/.exec(target) ?? [];
  const pages = {
    client: `/clients/${name}`,
    secret: secret && secretLink(name, secret),
    key: `/keys/${name}`,
    trust: trustLink(name),
    source: secret && sourceLink(name, secret),
    sync: secret && syncLink(name, secret),
    webhook: webhookLink(name),
    upstream: '/upstreams',
    concern: '/',
    rotation: `/keyring/rotations/${name}`,
  };
  return Object.entries(pages).find(([known]) => known === kind)?.[1];
}

export function EventPanel({
  event,
  reviewed,
  onClose,
}: {
  event: AuditLine;
  reviewed: boolean;
  onClose: () => void;
}): ReactNode {
  const { seq, actor, action, target, details } = event;
  // A member may see what a key or a trust did to their client, and not its page.
  const seesEveryKey = useDashboard().viewer.may.includes('server.view');
  const link = (text: string, href: string): ReactNode => (
    <Link href={href} className="link" onClick={onClose}>
      {text}
    </Link>
  );
  const filter = (name: string, value: string): ReactNode => {
    const page = (seesEveryKey || !/^(key|trust|sync):/.test(value)) && pageOf(value);
    return (
      <>
        <code className="block">{value}</code>
        {link(`All events with this ${name}`, auditLink({ [name]: value }))}
        {page && <> · {link(`Open the ${value.split(':')[0]}`, page)}</>}
      </>
    );
  };
  const listed = Object.entries(details).filter(([, detail]) => detail !== null && detail !== '');
  return (
    <Modal side title={`Event ${seq}`} description={<EventSentence event={event} />} onClose={onClose}>
      <Facts
        facts={{
          When: exactTime(event.at),
          Since: event.run && event.run.count > 1 && exactTime(event.run.since),
          Outcome: <EventOutcome outcome={event.outcome} />,
          Actor: filter('actor', actor),
          Action: filter('action', action),
          Target: target && filter('target', target),
          Address: event.ip,
          Folded:
            Boolean(event.reads ?? event.run) &&
            link('See each event', auditLink({ actor, all: 'true', cursor: String(seq + 1) })),
        }}
      />
      {listed.length > 0 && (
        <section className="grid grid-cols-1 gap-2.5 border-t pt-4">
          <h3 className="font-semibold">Details</h3>
          <Facts facts={Object.fromEntries(listed.map(([name, detail]) => [labelOf(name), textOf(detail)]))} />
        </section>
      )}
      {!reviewed && (
        <div className="border-t pt-4">
          <MarkReviewed seq={seq} label="Mark as reviewed up to here" />
        </div>
      )}
    </Modal>
  );
}
