// The rest of operations.ts: what is not about one client that the caller may see.
import { sourceBody } from '@/test/support/source-servers';
import { everyone, isAdmin, oversees } from './model';
import { inHours } from './world';

const id = '0'.repeat(32);
const source = { client: 'none', name: 'db' };
const forAdmins = (action, route, input) => ({ action, route, input, rule: isAdmin });

/** On the installation or on oneself. The input need only pass the schema, so any answer but "forbidden" allows it. */
export const ON_THE_REST = [
  forAdmins('issueKeyAction', 'POST /keys', { label: 'New', tier: 'admin' }),
  forAdmins('issueKeyAction', undefined, { label: 'New', tier: 'client', monitor: true, expiresAt: inHours(1) }),
  forAdmins('inviteUserAction', 'POST /users', { name: 'New', email: 'new@example.com', role: 'admin' }),
  forAdmins('updateUserAction', 'PATCH /users/{id}', { id, role: 'admin' }),
  forAdmins('updateUserAction', 'PATCH /users/{id}', { id, disabled: true }),
  forAdmins('updateUserAction', 'PATCH /users/{id}', { id, disabled: false }),
  forAdmins('leftBehindAction', 'GET /users/{id}/left-behind', { id }),
  forAdmins('resetSignInAction', undefined, { id }),
  forAdmins('createGroupAction', 'POST /groups', { name: 'new' }),
  forAdmins('updateGroupAction', undefined, { group: 'none', members: [] }),
  forAdmins(undefined, 'PUT /groups/{name}', { name: 'none', members: [] }),
  forAdmins('deleteGroupAction', 'DELETE /groups/{name}', { name: 'none' }),
  forAdmins('createTrustAction', 'POST /trusts', {
    name: 'new',
    issuer: 'https://ci.example.com',
    audience: 'a',
    claims: { sub: 'job' },
  }),
  forAdmins('updateTrustAction', 'PATCH /trusts/{id}', { id }),
  forAdmins('deleteTrustAction', 'DELETE /trusts/{id}', { id }),
  forAdmins('createSourceAction', 'POST /clients/{client}/sources', { ...source, ...sourceBody('redis://127.0.0.1') }),
  forAdmins('updateSourceAction', 'PATCH /clients/{client}/sources/{name}', source),
  forAdmins('deleteSourceAction', 'DELETE /clients/{client}/sources/{name}', source),
  forAdmins('sourceDryRunAction', undefined, source),
  forAdmins('rotatePasswordAction', 'POST /clients/{client}/sources/{name}/rotate', source),
  forAdmins('retirePasswordAction', 'POST /clients/{client}/sources/{name}/retire', source),
  forAdmins('dismissHolderAction', 'POST /clients/{client}/sources/{name}/dismiss', { ...source, actor: 'key:1' }),
  forAdmins('createWebhookAction', 'POST /webhooks', { url: 'http://127.0.0.1', actions: ['*'], client: 'none' }),
  forAdmins('updateWebhookAction', 'PATCH /webhooks/{id}', { id }),
  forAdmins('deleteWebhookAction', 'DELETE /webhooks/{id}', { id }),
  forAdmins('testWebhookAction', 'POST /webhooks/{id}/test', { id }),
  forAdmins(undefined, 'GET /webhooks/{id}/deliveries', { id }),
  forAdmins('resendDeliveryAction', 'POST /webhooks/{id}/deliveries/{seq}/resend', { id, seq: 1 }),
  forAdmins('createUpstreamAction', 'POST /upstreams', {
    name: 'new',
    baseUrl: 'http://127.0.0.1',
    client: 'none',
    secret: 'A',
  }),
  forAdmins('updateUpstreamAction', 'PATCH /upstreams/{name}', { name: 'none' }),
  forAdmins('deleteUpstreamAction', 'DELETE /upstreams/{name}', { name: 'none' }),
  forAdmins('startRotationAction', 'POST /rotations', { dryRun: true }),
  forAdmins('pauseRotationAction', 'POST /rotations/{id}/pause', { id }),
  forAdmins('resumeRotationAction', 'POST /rotations/{id}/resume', { id }),
  forAdmins('rollBackRotationAction', 'POST /rotations/{id}/rollback', { id }),
  forAdmins('destroyDataKeyAction', 'DELETE /keyring/{version}', { version: 9 }),
  forAdmins('confirmBackupAction'),
  forAdmins('dismissLeakAction', undefined, { actor: 'user:bystander@example.com' }),
  forAdmins('confirmLabelsAction', undefined, { clients: [] }),
  { action: 'mayExportEventsAction', input: {}, rule: oversees },
  { action: 'verifyChainAction', rule: oversees },
  { action: 'markReviewedAction', input: { seq: 1, note: '' }, rule: oversees },
  { action: 'confirmIdentityAction', input: { password: 'wrong' }, rule: everyone },
  {
    action: 'changePasswordAction',
    input: { password: 'wrong', newPassword: 'another long password' },
    rule: everyone,
  },
  { action: 'beginSecondFactorAction', rule: everyone },
  { action: 'confirmSecondFactorAction', input: { code: '0' }, rule: everyone },
  { action: 'removeSecondFactorAction', rule: everyone },
  { action: 'endSessionAction', input: { id }, rule: everyone },
  { action: 'endPersonalKeyAction', input: { id }, rule: everyone },
  { action: 'describeLoginAction', input: { code: '0' }, rule: everyone },
  { action: 'answerLoginAction', input: { code: '0', approved: true }, rule: everyone },
  { route: 'POST /login', input: { trust: 'deploy', jwt: 'none' }, rule: everyone },
  { action: 'signOutAction', route: 'POST /logout', rule: everyone },
];
