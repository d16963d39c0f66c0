import { KeywardError } from '@/lib/base/errors';
import { matchesPattern } from '@/lib/pure/pattern';

export function checkModel(allowedModels: string, model: string | undefined): void {
  if (allowedModels === '["*"]') return;
  const patterns = JSON.parse(allowedModels) as string[];
  if (patterns.some((pattern) => matchesPattern(pattern, model ?? ''))) return;
  throw model
    ? new KeywardError('model_not_allowed', 'This key may not use that model.')
    : new KeywardError('model_required', 'This key is limited to some models, so the call must name one with ?model=.');
}
