-- CreateTable
CREATE TABLE "syncs" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "client_id" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "destination" TEXT NOT NULL,
    "created_at" DATETIME NOT NULL,
    "started_at" DATETIME,
    "tag" TEXT,
    "pushed_at" DATETIME,
    "checked_at" DATETIME,
    "due_at" DATETIME,
    "rest_until" DATETIME,
    "failures" INTEGER NOT NULL DEFAULT 0,
    "problem" TEXT,
    "left_out" TEXT NOT NULL,
    "deployment" TEXT,
    "deployed_up_to" BIGINT,
    "key_version" INTEGER NOT NULL,
    "settings" TEXT NOT NULL,
    CONSTRAINT "syncs_client_id_fkey" FOREIGN KEY ("client_id") REFERENCES "clients" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "sync_copies" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "sync_id" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "digest" TEXT,
    "stamp" TEXT,
    "doubt_until" DATETIME,
    CONSTRAINT "sync_copies_sync_id_fkey" FOREIGN KEY ("sync_id") REFERENCES "syncs" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "sync_values" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "sync_id" TEXT NOT NULL,
    "copy" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "digest" TEXT NOT NULL,
    "state" TEXT NOT NULL CHECK ("state" IN ('sending', 'stored', 'live', 'replaced', 'foreign')),
    "at" DATETIME NOT NULL,
    CONSTRAINT "sync_values_sync_id_fkey" FOREIGN KEY ("sync_id") REFERENCES "syncs" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateIndex
CREATE UNIQUE INDEX "syncs_client_id_name_key" ON "syncs"("client_id", "name");

-- CreateIndex
CREATE INDEX "sync_copies_sync_id_idx" ON "sync_copies"("sync_id");

-- CreateIndex
CREATE INDEX "sync_values_sync_id_copy_idx" ON "sync_values"("sync_id", "copy");

-- CreateIndex
CREATE INDEX "sync_values_name_sync_id_idx" ON "sync_values"("name", "sync_id");

-- CreateIndex
CREATE INDEX "sync_values_digest_idx" ON "sync_values"("digest");
