import { plural, someNames } from '@/lib/base/text';
import type { Found } from '@/lib/store/kind';
import { describeForgery } from '@/lib/store/rights/forgery';
import type { Store } from '@/lib/store/store';
import { listKnownForgeries } from './find-forgeries';

export async function aboutForgeries(store: Store): Promise<Found[]> {
  const forged = await listKnownForgeries(store);
  return [
    forged.length > 0 && {
      id: 'forged',
      causes: forged.map((forgery) => ({ id: forgery.id, name: describeForgery(forgery) })),
      urgent: true,
      title: `${plural(forged.length, 'row')} that ${forged.length === 1 ? 'gives' : 'give'} access ${forged.length === 1 ? 'is' : 'are'} forged`,
      detail: `Someone has written to the database directly. Keyward refuses ${someNames(forged.map(describeForgery))}. Run "keyward doctor" on the server.`,
      action: 'See the events',
      link: '/audit?action=rights.forged',
    },
  ];
}
