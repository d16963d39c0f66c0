-- AlterTable
ALTER TABLE "state" ADD COLUMN     "upgrades" INTEGER;

-- CreateTable
CREATE TABLE "leases" (
    "id" TEXT COLLATE "C" NOT NULL,
    "process_id" TEXT COLLATE "C" NOT NULL,
    "token" TEXT COLLATE "C" NOT NULL,
    "renewed_at" TIMESTAMP(3) NOT NULL,

    CONSTRAINT "leases_pkey" PRIMARY KEY ("id")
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
