-- AlterTable
ALTER TABLE "state" ADD COLUMN "pause" TEXT;
ALTER TABLE "state" ADD COLUMN "shared_disk_seen_at" DATETIME;

-- CreateTable
CREATE TABLE "audit_tallies" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "counted" TEXT NOT NULL,
    "proof" TEXT NOT NULL,
    "last_at" DATETIME NOT NULL,
    "since" DATETIME
);

-- CreateTable
CREATE TABLE "backup_schedules" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "first_tried_at" DATETIME NOT NULL,
    "last_file" TEXT,
    "made_at" DATETIME,
    "proven_at" DATETIME,
    "failed_at" DATETIME,
    "problem" TEXT,
    "copy_failed_at" DATETIME,
    "copy_problem" TEXT,
    "shares_disk" BOOLEAN,
    "asked" INTEGER NOT NULL DEFAULT 0,
    "answered" INTEGER NOT NULL DEFAULT 0
);

-- CreateTable
CREATE TABLE "backup_files" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "schedule_id" TEXT NOT NULL,
    "state" TEXT NOT NULL CHECK ("state" IN ('checked', 'flawed', 'changed', 'old_key')),
    "bytes" BIGINT NOT NULL,
    "sha256" TEXT NOT NULL,
    "stamp" TEXT NOT NULL,
    "copied_to" TEXT
);

-- DropColumn
ALTER TABLE "state" DROP COLUMN "backup_schedule";
