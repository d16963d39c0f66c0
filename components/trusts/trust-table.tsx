import type { ReactNode } from 'react';
import { Link } from '@/components/ui/link';
import { Badge } from '@/components/ui/notice';
import { Table } from '@/components/ui/page';
import { trustLink } from '@/lib/base/links';
import type { BoundClaims, TrustRecord } from '@/lib/pure/schemas/trusts';

export function claimLines(claims: BoundClaims): string[] {
  return Object.entries(claims).map(([name, patterns]) => `${name} = ${[patterns].flat().join(' or ')}`);
}

export function TrustTable({ trusts }: { trusts: TrustRecord[] }): ReactNode {
  return (
    <Table label="Trusts" columns={{ Name: '', Claims: 'w-1/2 max-sm:hidden' }}>
      {trusts.map(({ id, name, issuer, claims, readable }) => (
        <tr key={id}>
          <td>
            <Link href={trustLink(id)} scroll={false} className="row-link block truncate font-medium">
              {name}
            </Link>
            {readable ? (
              <p className="text-muted truncate text-xs">{issuer}</p>
            ) : (
              <Badge tone="bad">Does not decrypt</Badge>
            )}
          </td>
          <td className="max-sm:hidden">
            <code className="text-muted block truncate">{claimLines(claims).join(', ')}</code>
          </td>
        </tr>
      ))}
    </Table>
  );
}
