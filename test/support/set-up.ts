import fc from 'fast-check';
import { afterEach } from 'vitest';
import { cleanUp } from './clean-up';

fc.configureGlobal({ seed: Number(process.env.TEST_SEED ?? 20_260_101), numRuns: 300 });
afterEach(cleanUp);
