-- AlterTable
ALTER TABLE "state" ADD COLUMN     "audit_waiting" INTEGER,
ADD COLUMN     "holders_seq" BIGINT;

-- CreateTable
CREATE TABLE "audit_inbox" (
    "seq" BIGINT NOT NULL,
    "at" TIMESTAMP(3) NOT NULL,
    "actor" TEXT COLLATE "C" NOT NULL,
    "actor_name" TEXT COLLATE "C",
    "action" TEXT COLLATE "C" NOT NULL,
    "target" TEXT COLLATE "C",
    "target_name" TEXT COLLATE "C",
    "client" TEXT COLLATE "C",
    "outcome" TEXT COLLATE "C" NOT NULL,
    "ip" TEXT COLLATE "C",
    "details" TEXT COLLATE "C" NOT NULL,
    "hmac" TEXT COLLATE "C" NOT NULL,

    CONSTRAINT "audit_inbox_pkey" PRIMARY KEY ("seq")
);

-- CreateTable
CREATE TABLE "audit_repeats" (
    "id" TEXT COLLATE "C" NOT NULL,
    "first_read" BIGINT NOT NULL,
    "repeats" BIGINT NOT NULL,
    "first_newer" BIGINT,
    "newer_up_to" BIGINT,

    CONSTRAINT "audit_repeats_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "last_fetches" (
    "id" TEXT COLLATE "C" NOT NULL,
    "client_id" TEXT COLLATE "C" NOT NULL,
    "reads" TEXT COLLATE "C" NOT NULL,
    "proof" TEXT COLLATE "C" NOT NULL,
    "base" TEXT COLLATE "C" NOT NULL,

    CONSTRAINT "last_fetches_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "holders" (
    "id" TEXT COLLATE "C" NOT NULL,
    "client" TEXT COLLATE "C" NOT NULL,
    "name" TEXT COLLATE "C" NOT NULL,
    "actor" TEXT COLLATE "C" NOT NULL,
    "actor_name" TEXT COLLATE "C",
    "version" INTEGER NOT NULL,
    "at" TIMESTAMP(3) NOT NULL,

    CONSTRAINT "holders_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "leaks" (
    "id" TEXT COLLATE "C" NOT NULL,
    "created_at" TIMESTAMP(3) NOT NULL,

    CONSTRAINT "leaks_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE INDEX "last_fetches_client_id_idx" ON "last_fetches"("client_id");

-- CreateIndex
CREATE INDEX "holders_actor_client_name_idx" ON "holders"("actor", "client", "name");

-- AddForeignKey
ALTER TABLE "last_fetches" ADD CONSTRAINT "last_fetches_client_id_fkey" FOREIGN KEY ("client_id") REFERENCES "clients"("id") ON DELETE CASCADE ON UPDATE CASCADE;
