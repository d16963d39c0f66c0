-- AlterTable
ALTER TABLE "state" ADD COLUMN "upgrades" INTEGER;

-- CreateTable
CREATE TABLE "leases" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "process_id" TEXT NOT NULL,
    "token" TEXT NOT NULL,
    "renewed_at" DATETIME NOT NULL
);

-- DropColumn
ALTER TABLE "rotations" DROP COLUMN "step";

-- DropColumn
ALTER TABLE "rotations" DROP COLUMN "worker_id";

-- DropColumn
ALTER TABLE "source_work" DROP COLUMN "worker_id";

-- DropColumn
ALTER TABLE "source_work" DROP COLUMN "claim";

-- DropColumn
ALTER TABLE "source_work" DROP COLUMN "claimed_at";

-- DropColumn
ALTER TABLE "webhooks" DROP COLUMN "worker_id";
