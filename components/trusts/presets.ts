import type { Fields } from '@/components/ui/form';
import type { BoundClaims } from '@/lib/pure/schemas/trusts';

interface Input {
  name: string;
  label: string;
  hint: string;
  placeholder: string;
  /** What the text must look like. Without one it may be left empty. */
  required?: RegExp;
}

export interface Preset {
  label: string;
  issuer: string;
  issuerHint: string;
  /** Where its keys come from unless the admin says otherwise. */
  keysFrom: 'discovery' | 'jwks';
  inputs: Input[];
  claims: (field: Fields) => BoundClaims;
}

const BRANCH: Input = {
  name: 'branch',
  label: 'Branch',
  placeholder: 'main',
  hint: '* stands for any text. Empty means every branch and tag.',
};
const NAME = /^[a-z0-9*][a-z0-9.*-]*$/;

export const PRESETS: Record<string, Preset> = {
  github: {
    label: 'GitHub Actions',
    issuer: 'https://token.actions.githubusercontent.com',
    issuerHint: 'Change it only for GitHub Enterprise.',
    keysFrom: 'discovery',
    inputs: [
      {
        name: 'repository',
        label: 'Repository id',
        placeholder: '123456789',
        hint: 'A number, since a name can be taken over: gh api repos/OWNER/NAME --jq .id',
        required: /^\d+$/,
      },
      BRANCH,
    ],
    claims: (field) => ({
      repository_id: field('repository'),
      ...(field('branch') && { ref: `refs/heads/${field('branch')}` }),
    }),
  },
  gitlab: {
    label: 'GitLab CI',
    issuer: 'https://gitlab.com',
    issuerHint: 'Or the address of your own GitLab.',
    keysFrom: 'discovery',
    inputs: [
      {
        name: 'project',
        label: 'Project id',
        placeholder: '1234567',
        hint: 'A number, under Settings, General.',
        required: /^\d+$/,
      },
      BRANCH,
    ],
    // A tag can have a branch's name.
    claims: (field) => ({
      project_id: field('project'),
      ...(field('branch') && { ref: field('branch'), ref_type: 'branch' }),
    }),
  },
  kubernetes: {
    label: 'Kubernetes',
    issuer: 'https://kubernetes.default.svc.cluster.local',
    issuerHint: 'As in kubectl get --raw /.well-known/openid-configuration',
    keysFrom: 'jwks',
    inputs: [
      { name: 'namespace', label: 'Namespace', placeholder: 'billing', hint: 'In lower case.', required: NAME },
      {
        name: 'account',
        label: 'Service account',
        placeholder: 'app',
        hint: 'The pod’s serviceAccountName.',
        required: NAME,
      },
    ],
    claims: (field) => ({ sub: `system:serviceaccount:${field('namespace')}:${field('account')}` }),
  },
  other: {
    label: 'Another issuer',
    issuer: '',
    issuerHint: 'Exactly as in its tokens’ claim iss.',
    keysFrom: 'discovery',
    inputs: [],
    claims: () => ({}),
  },
};

/** Lines of `claim=pattern`, in which a repeated claim gives alternatives. Otherwise the number of the first bad line. */
export function readClaimLines(text: string): BoundClaims | number {
  const claims = new Map<string, string[]>();
  for (const [at, line] of text.split(/\r\n?|\n/).entries()) {
    if (!line.trim()) continue;
    const [name = '', pattern = ''] = line.split(/=(.*)/).map((part) => part.trim());
    if (!name || !pattern) return at + 1;
    claims.set(name, [...(claims.get(name) ?? []), pattern]);
  }
  return Object.fromEntries(claims);
}
