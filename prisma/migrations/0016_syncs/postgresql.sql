-- CreateTable
CREATE TABLE "syncs" (
    "id" TEXT COLLATE "C" NOT NULL,
    "client_id" TEXT COLLATE "C" NOT NULL,
    "name" TEXT COLLATE "C" NOT NULL,
    "destination" TEXT COLLATE "C" NOT NULL,
    "created_at" TIMESTAMP(3) NOT NULL,
    "started_at" TIMESTAMP(3),
    "tag" TEXT COLLATE "C",
    "pushed_at" TIMESTAMP(3),
    "checked_at" TIMESTAMP(3),
    "due_at" TIMESTAMP(3),
    "rest_until" TIMESTAMP(3),
    "failures" INTEGER NOT NULL DEFAULT 0,
    "problem" TEXT COLLATE "C",
    "left_out" TEXT COLLATE "C" NOT NULL,
    "deployment" TEXT COLLATE "C",
    "deployed_up_to" BIGINT,
    "key_version" INTEGER NOT NULL,
    "settings" TEXT COLLATE "C" NOT NULL,

    CONSTRAINT "syncs_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "sync_copies" (
    "id" TEXT COLLATE "C" NOT NULL,
    "sync_id" TEXT COLLATE "C" NOT NULL,
    "name" TEXT COLLATE "C" NOT NULL,
    "digest" TEXT COLLATE "C",
    "stamp" TEXT COLLATE "C",
    "doubt_until" TIMESTAMP(3),

    CONSTRAINT "sync_copies_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "sync_values" (
    "id" TEXT COLLATE "C" NOT NULL,
    "sync_id" TEXT COLLATE "C" NOT NULL,
    "copy" TEXT COLLATE "C" NOT NULL,
    "name" TEXT COLLATE "C" NOT NULL,
    "digest" TEXT COLLATE "C" NOT NULL,
    "state" TEXT COLLATE "C" NOT NULL CHECK ("state" IN ('sending', 'stored', 'live', 'replaced', 'foreign')),
    "at" TIMESTAMP(3) NOT NULL,

    CONSTRAINT "sync_values_pkey" PRIMARY KEY ("id")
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

-- AddForeignKey
ALTER TABLE "syncs" ADD CONSTRAINT "syncs_client_id_fkey" FOREIGN KEY ("client_id") REFERENCES "clients"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "sync_copies" ADD CONSTRAINT "sync_copies_sync_id_fkey" FOREIGN KEY ("sync_id") REFERENCES "syncs"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "sync_values" ADD CONSTRAINT "sync_values_sync_id_fkey" FOREIGN KEY ("sync_id") REFERENCES "syncs"("id") ON DELETE CASCADE ON UPDATE CASCADE;
