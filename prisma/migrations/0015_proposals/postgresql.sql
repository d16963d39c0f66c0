-- AlterTable
ALTER TABLE "clients" ADD COLUMN     "protected" BOOLEAN;

-- AlterTable
ALTER TABLE "short_keys" ADD COLUMN     "protected_until" TIMESTAMP(3);

-- AlterTable
ALTER TABLE "device_logins" ADD COLUMN     "protected" BOOLEAN;

-- CreateTable
CREATE TABLE "proposals" (
    "id" TEXT COLLATE "C" NOT NULL,
    "client_id" TEXT COLLATE "C" NOT NULL,
    "state" TEXT COLLATE "C" NOT NULL CHECK ("state" IN ('open', 'applied', 'rejected', 'withdrawn', 'expired')),
    "actor" TEXT COLLATE "C" NOT NULL,
    "created_by" TEXT COLLATE "C" NOT NULL,
    "requested" BOOLEAN,
    "bytes" INTEGER NOT NULL,
    "created_at" TIMESTAMP(3) NOT NULL,
    "key_version" INTEGER NOT NULL,
    "plan" TEXT COLLATE "C" NOT NULL,

    CONSTRAINT "proposals_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "proposed_values" (
    "id" TEXT COLLATE "C" NOT NULL,
    "proposal_id" TEXT COLLATE "C" NOT NULL,
    "name" TEXT COLLATE "C" NOT NULL,
    "key_version" INTEGER NOT NULL,
    "content" TEXT COLLATE "C" NOT NULL,

    CONSTRAINT "proposed_values_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "requests" (
    "id" TEXT COLLATE "C" NOT NULL,
    "client_id" TEXT COLLATE "C" NOT NULL,
    "hash" TEXT COLLATE "C" NOT NULL,
    "actor" TEXT COLLATE "C" NOT NULL,
    "created_at" TIMESTAMP(3) NOT NULL,
    "expires_at" TIMESTAMP(3) NOT NULL,
    "key_version" INTEGER NOT NULL,
    "terms" TEXT COLLATE "C" NOT NULL,

    CONSTRAINT "requests_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "overrides" (
    "id" TEXT COLLATE "C" NOT NULL,
    "client" TEXT COLLATE "C" NOT NULL,
    "did" TEXT COLLATE "C" NOT NULL,
    "reason" TEXT COLLATE "C",
    "actor" TEXT COLLATE "C" NOT NULL,
    "created_by" TEXT COLLATE "C" NOT NULL,
    "created_at" TIMESTAMP(3) NOT NULL,

    CONSTRAINT "overrides_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE INDEX "proposals_state_id_idx" ON "proposals"("state", "id");

-- CreateIndex
CREATE INDEX "proposals_client_id_id_idx" ON "proposals"("client_id", "id");

-- CreateIndex
CREATE INDEX "proposals_actor_state_idx" ON "proposals"("actor", "state");

-- CreateIndex
CREATE UNIQUE INDEX "proposed_values_proposal_id_name_key" ON "proposed_values"("proposal_id", "name");

-- CreateIndex
CREATE UNIQUE INDEX "requests_hash_key" ON "requests"("hash");

-- CreateIndex
CREATE INDEX "requests_client_id_idx" ON "requests"("client_id");

-- CreateIndex
CREATE INDEX "clients_protected_idx" ON "clients"("protected");

-- AddForeignKey
ALTER TABLE "proposals" ADD CONSTRAINT "proposals_client_id_fkey" FOREIGN KEY ("client_id") REFERENCES "clients"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "proposed_values" ADD CONSTRAINT "proposed_values_proposal_id_fkey" FOREIGN KEY ("proposal_id") REFERENCES "proposals"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "requests" ADD CONSTRAINT "requests_client_id_fkey" FOREIGN KEY ("client_id") REFERENCES "clients"("id") ON DELETE CASCADE ON UPDATE CASCADE;
