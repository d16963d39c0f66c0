// The thread that sqlite-checkpoints.ts starts. It answers each message once it has copied what it can of the log into the file.
import { parentPort, workerData } from 'node:worker_threads';
import openWithDriver from './sqlite-driver';
import { unlockSqlite } from './sqlite-file';

const { file, key } = workerData as { file: string; key: string | null };
const handle = unlockSqlite(openWithDriver(file, { fileMustExist: true }), key);

parentPort?.on('message', (order: 'checkpoint' | 'close') => {
  if (order === 'close') {
    handle.close();
    return parentPort?.close();
  }
  try {
    handle.pragma('wal_checkpoint(PASSIVE)');
  } catch {
    // On a full disk the pages stay safe in the log, and the next commit brings another attempt.
  }
  parentPort?.postMessage('done');
});
