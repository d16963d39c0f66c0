'use client';

import { ShieldCheck } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useAction } from '@/components/shell/use-action';
import { ActionButton } from '@/components/ui/button';
import { CodeBlock } from '@/components/ui/copy';
import { Modal } from '@/components/ui/dialog';
import { useFilters } from '@/components/ui/filters';
import { Notice } from '@/components/ui/notice';
import { plural } from '@/lib/base/text';
import { verifyChainAction } from '@/lib/doors/dashboard/actions/audit';
import type { ChainReport } from '@/lib/pure/schemas/audit';
import { ExportLink } from './export-link';

export function AuditActions(): ReactNode {
  const verifyChain = useAction(verifyChainAction);
  const [report, setReport] = useState<ChainReport>();
  const { hrefWith } = useFilters();
  const exportAs = (format: string): string =>
    hrefWith({ format, cursor: undefined }).replace('/audit', '/audit/export');
  return (
    <>
      <ExportLink href={exportAs('csv')}>Export CSV</ExportLink>
      <ExportLink href={exportAs('jsonl')}>Export JSON Lines</ExportLink>
      <ActionButton variant="primary" action={() => verifyChain(undefined)} onDone={setReport}>
        <ShieldCheck /> Verify the chain
      </ActionButton>
      {report && (
        <Modal title={report.ok ? 'The chain is intact' : 'The chain is broken'} onClose={() => setReport(undefined)}>
          <Notice tone={report.ok ? 'good' : 'bad'}>
            {report.ok
              ? `${plural(report.events, 'event')} verified. None was changed, removed, inserted or reordered.`
              : `${report.problem} Only the events before it can be trusted.`}
          </Notice>
          <p className="text-muted">
            To notice a whole database put back to an older copy, keep this command’s output somewhere else:
          </p>
          <CodeBlock label="command" text="keyward audit checkpoint" />
        </Modal>
      )}
    </>
  );
}
