'use client';

import type { ReactNode } from 'react';
import { ButtonLink } from '@/components/ui/button';
import { Modal, Opener } from '@/components/ui/dialog';
import { Link } from '@/components/ui/link';
import type { Feature } from '@/lib/operations/overview/features-in-use';
import { useDashboard } from './dashboard-context';
import { FEATURES, type Optional } from './optional-features';
import { offeredTo } from './sections';

export function IfInUse({ feature, children }: { feature: Feature; children: ReactNode }): ReactNode {
  return useDashboard().viewer.uses.includes(feature) && children;
}

/** One button for the features that nobody uses yet, which says what each is for. Their pages lie under `within`. */
export function MoreFeatures({ features, within = '' }: { features: Optional[]; within?: string }): ReactNode {
  const { viewer } = useDashboard();
  const unused = features.filter((feature) => !viewer.uses.includes(feature)).map((feature) => FEATURES[feature]);
  if (!viewer.isAdmin || unused.length === 0) return null;
  return (
    <Opener variant="quiet" label="More">
      {(close) => (
        <Modal title="When you need more" onClose={close}>
          <ul className="grid gap-3">
            {unused.map(({ href, wish, how }) => (
              <li key={href}>
                <Link href={within + href} className="link font-medium">
                  {wish}
                </Link>
                <p className="text-muted">{how}</p>
              </li>
            ))}
          </ul>
        </Modal>
      )}
    </Opener>
  );
}

/** A feature gets a button of its own once it is in use. */
export function FeatureButtons({ features }: { features: Optional[] }): ReactNode {
  const { viewer } = useDashboard();
  const used = features.filter((feature) => viewer.uses.includes(feature)).map((feature) => FEATURES[feature]);
  return (
    <>
      <MoreFeatures features={features} />
      {offeredTo(viewer, used).map(({ href, label }) => (
        <ButtonLink key={href} href={href}>
          {label}
        </ButtonLink>
      ))}
    </>
  );
}
