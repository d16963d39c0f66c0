import { SECOND } from '@/lib/base/time';
import type { ActionEntry } from '@/lib/store/kind';
import type { Kind } from '@/lib/store/store';
import { aboutKeyring } from './keyring-concerns';
import { rotateOnSchedule } from './rotate-on-schedule';
import { workOnRotation } from './work-on-rotation';

const actions = {
  'keyring.adopt': ['adopted data keys from the config file', 'adopt data keys'],
  'keyring.create': ['created the keyring', 'create the keyring'],
  'keyring.destroy': ['destroyed the data key', 'destroy the data key'],
  'keyring.view': ['viewed the keyring', 'view the keyring', 'auditor'],
  'masterkey.confirm': ['confirmed that the master key is backed up', 'confirm the master key’s backup'],
  'masterkey.rotate': ['replaced the master key', 'replace the master key'],
  'rotation.dryrun': ['started a dry run', 'start a dry run'],
  'rotation.finish': ['finished', 'finish'],
  'rotation.pause': ['paused', 'pause'],
  'rotation.resume': ['resumed', 'resume'],
  'rotation.rollback': ['began to roll back', 'roll back'],
  'rotation.start': ['started', 'start a rotation'],
} satisfies Record<string, ActionEntry>;

export const rotationKind: Kind<'keyring' | 'rotation', typeof actions> = {
  actions,
  tables: { keyring: {}, rotation: {} },
  targets: {},
  concerns: [aboutKeyring],
  jobs: ({ rotationBell }) => [
    { name: 'rotation', every: SECOND, run: workOnRotation, bell: rotationBell },
    { name: 'scheduled rotation', every: 5 * SECOND, run: rotateOnSchedule },
  ],
};
