// The thread that sqlite-checkpoints.ts starts. It answers each message once the log has been copied into the file.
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
  handle.pragma('wal_checkpoint(PASSIVE)');
  parentPort?.postMessage('done');
});
