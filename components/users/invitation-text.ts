import type { OneTimeText } from '@/components/shell/dashboard-context';
import { exactTime } from '@/components/ui/time';
import type { Invitation } from '@/lib/operations/users/invite-user';

export function invitationText({ email, token, expiresAt }: Invitation): OneTimeText {
  return {
    title: 'Copy the link',
    description: `Send it to ${email} by a private channel. It is shown this once, works once, and expires ${exactTime(expiresAt)}.`,
    label: 'link',
    text: `${location.origin}/invite#${token}`,
  };
}
