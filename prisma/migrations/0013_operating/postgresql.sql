-- AlterTable
ALTER TABLE "state" ADD COLUMN     "pause" TEXT COLLATE "C",
ADD COLUMN     "shared_disk_seen_at" TIMESTAMP(3);

-- CreateTable
CREATE TABLE "audit_tallies" (
    "id" TEXT COLLATE "C" NOT NULL,
    "counted" TEXT COLLATE "C" NOT NULL,
    "proof" TEXT COLLATE "C" NOT NULL,
    "last_at" TIMESTAMP(3) NOT NULL,
    "since" TIMESTAMP(3),

    CONSTRAINT "audit_tallies_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "backup_schedules" (
    "id" TEXT COLLATE "C" NOT NULL,
    "first_tried_at" TIMESTAMP(3) NOT NULL,
    "last_file" TEXT COLLATE "C",
    "made_at" TIMESTAMP(3),
    "proven_at" TIMESTAMP(3),
    "failed_at" TIMESTAMP(3),
    "problem" TEXT COLLATE "C",
    "copy_failed_at" TIMESTAMP(3),
    "copy_problem" TEXT COLLATE "C",
    "shares_disk" BOOLEAN,
    "asked" INTEGER NOT NULL DEFAULT 0,
    "answered" INTEGER NOT NULL DEFAULT 0,

    CONSTRAINT "backup_schedules_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "backup_files" (
    "id" TEXT COLLATE "C" NOT NULL,
    "schedule_id" TEXT COLLATE "C" NOT NULL,
    "state" TEXT COLLATE "C" NOT NULL CHECK ("state" IN ('checked', 'flawed', 'changed', 'old_key')),
    "bytes" BIGINT NOT NULL,
    "sha256" TEXT COLLATE "C" NOT NULL,
    "stamp" TEXT COLLATE "C" NOT NULL,
    "copied_to" TEXT COLLATE "C",

    CONSTRAINT "backup_files_pkey" PRIMARY KEY ("id")
);

-- DropColumn
ALTER TABLE "state" DROP COLUMN "backup_schedule";
