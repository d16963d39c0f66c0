import type { ReactNode } from 'react';
import { Link } from '@/components/ui/link';
import { Card, Table } from '@/components/ui/page';
import type { RotationRecord } from '@/lib/pure/schemas/rotation';

const REASONS: Record<string, string> = {
  does_not_decrypt: 'It was changed or moved',
  unknown_key_version: 'Its data key is gone',
  malformed: 'It is not an envelope',
};

export function UnreadableValues({
  rotation: { unreadable, unreadableCount },
}: {
  rotation: RotationRecord;
}): ReactNode {
  const cut =
    unreadableCount > unreadable.length ? ` These are the first ${unreadable.length} of ${unreadableCount}.` : '';
  return (
    <Card
      title="Values that do not decrypt"
      description={`Open each, save a new value if it is the newest version, and remove the damaged one.${cut}`}
    >
      <Table label="Unreadable values" columns={{ Value: '', Cause: 'w-2/5' }}>
        {unreadable.map(({ label, link, reason }) => (
          <tr key={label}>
            <td>
              <Link href={link} className="link">
                {label}
              </Link>
            </td>
            <td className="text-muted">{REASONS[reason] ?? reason}</td>
          </tr>
        ))}
      </Table>
    </Card>
  );
}
