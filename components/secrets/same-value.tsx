import type { ReactNode } from 'react';
import { Link } from '@/components/ui/link';
import { secretLink } from '@/lib/base/links';
import type { Page } from '@/lib/pure/schemas/common';
import type { SecretRef } from '@/lib/pure/schemas/secrets';

/** The other secrets that have this value. */
export function SameValue({ places, client, name }: SecretRef & { places: Page<SecretRef> }): ReactNode {
  const others = places.items.filter((place) => place.client !== client || place.name !== name);
  if (others.length === 0) return null;
  return (
    <section aria-label="The same value" className="grid grid-cols-1 gap-2">
      <h3 className="font-semibold">The same value is also in</h3>
      <ul className="divide-y rounded-lg border">
        {others.map((place) => (
          <li key={`${place.client}/${place.name}`} className="px-3 py-2">
            <Link className="link block truncate" href={secretLink(place.client, place.name)}>
              <code>
                {place.client}/{place.name}
              </code>
            </Link>
          </li>
        ))}
        {places.nextCursor && (
          <li className="text-muted px-3 py-2">
            And more. <code>keyward secrets places</code> lists them all.
          </li>
        )}
      </ul>
    </section>
  );
}
