-- AlterTable
ALTER TABLE "state" ADD COLUMN     "holdings_seq" BIGINT;

-- AlterTable
ALTER TABLE "secrets" ADD COLUMN     "digest" TEXT COLLATE "C",
ADD COLUMN     "not_sensitive" BOOLEAN;

-- AlterTable
ALTER TABLE "client_secrets" ADD COLUMN     "digest" TEXT COLLATE "C",
ADD COLUMN     "sketch" TEXT COLLATE "C";

-- AlterTable
ALTER TABLE "keys" ADD COLUMN     "made_by" TEXT COLLATE "C";

-- CreateTable
CREATE TABLE "fillings" (
    "id" TEXT COLLATE "C" NOT NULL,
    "client_id" TEXT COLLATE "C" NOT NULL,
    "home_id" TEXT COLLATE "C" NOT NULL,
    "name" TEXT COLLATE "C" NOT NULL,
    "version" INTEGER NOT NULL,
    "in_force" BOOLEAN,
    "digest" TEXT COLLATE "C" NOT NULL,
    "sketch" TEXT COLLATE "C",
    "written" TEXT COLLATE "C" NOT NULL,
    "parts" TEXT COLLATE "C" NOT NULL,
    "places" TEXT COLLATE "C" NOT NULL,

    CONSTRAINT "fillings_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "holdings" (
    "id" TEXT COLLATE "C" NOT NULL,
    "actor" TEXT COLLATE "C" NOT NULL,
    "digest" TEXT COLLATE "C" NOT NULL,
    "client" TEXT COLLATE "C" NOT NULL,
    "name" TEXT COLLATE "C" NOT NULL,
    "version" INTEGER NOT NULL,
    "at" TIMESTAMP(3) NOT NULL,
    "wrote" BOOLEAN,

    CONSTRAINT "holdings_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "revocations" (
    "id" TEXT COLLATE "C" NOT NULL,
    "digest" TEXT COLLATE "C" NOT NULL,
    "created_at" TIMESTAMP(3) NOT NULL,
    "created_by" TEXT COLLATE "C" NOT NULL,

    CONSTRAINT "revocations_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "instances" (
    "id" TEXT COLLATE "C" NOT NULL,
    "client_id" TEXT COLLATE "C" NOT NULL,
    "actor" TEXT COLLATE "C" NOT NULL,
    "host" TEXT COLLATE "C" NOT NULL,
    "program" TEXT COLLATE "C" NOT NULL,
    "revision" INTEGER,
    "tag" TEXT COLLATE "C",
    "failed_tag" TEXT COLLATE "C",
    "watches" BOOLEAN NOT NULL,
    "started_at" TIMESTAMP(3) NOT NULL,
    "seen_at" TIMESTAMP(3) NOT NULL,
    "turn_until" TIMESTAMP(3),
    "turn_tag" TEXT COLLATE "C",

    CONSTRAINT "instances_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "snapshots" (
    "id" TEXT COLLATE "C" NOT NULL,
    "client_id" TEXT COLLATE "C" NOT NULL,
    "names" TEXT COLLATE "C" NOT NULL,
    "digests" TEXT COLLATE "C" NOT NULL,

    CONSTRAINT "snapshots_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE INDEX "fillings_client_id_in_force_name_idx" ON "fillings"("client_id", "in_force", "name");

-- CreateIndex
CREATE INDEX "fillings_written_idx" ON "fillings"("written");

-- CreateIndex
CREATE INDEX "fillings_sketch_client_id_idx" ON "fillings"("sketch", "client_id");

-- CreateIndex
CREATE INDEX "fillings_digest_idx" ON "fillings"("digest");

-- CreateIndex
CREATE INDEX "holdings_actor_digest_client_name_version_at_idx" ON "holdings"("actor", "digest", "client", "name", "version", "at");

-- CreateIndex
CREATE INDEX "holdings_digest_idx" ON "holdings"("digest");

-- CreateIndex
CREATE INDEX "revocations_digest_idx" ON "revocations"("digest");

-- CreateIndex
CREATE INDEX "instances_client_id_id_idx" ON "instances"("client_id", "id");

-- CreateIndex
CREATE INDEX "snapshots_client_id_idx" ON "snapshots"("client_id");

-- CreateIndex
CREATE INDEX "secrets_digest_deleted_at_client_id_name_idx" ON "secrets"("digest", "deleted_at", "client_id", "name");

-- CreateIndex
CREATE INDEX "secrets_not_sensitive_idx" ON "secrets"("not_sensitive");

-- CreateIndex
CREATE INDEX "client_secrets_sketch_name_client_id_idx" ON "client_secrets"("sketch", "name", "client_id");

-- CreateIndex
CREATE INDEX "keys_made_by_idx" ON "keys"("made_by");

-- AddForeignKey
ALTER TABLE "instances" ADD CONSTRAINT "instances_client_id_fkey" FOREIGN KEY ("client_id") REFERENCES "clients"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "snapshots" ADD CONSTRAINT "snapshots_client_id_fkey" FOREIGN KEY ("client_id") REFERENCES "clients"("id") ON DELETE CASCADE ON UPDATE CASCADE;
