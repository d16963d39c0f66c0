-- AlterTable
ALTER TABLE `state` ADD COLUMN `pause` LONGTEXT NULL,
    ADD COLUMN `shared_disk_seen_at` DATETIME(3) NULL;

-- CreateTable
CREATE TABLE `audit_tallies` (
    `id` VARCHAR(191) NOT NULL,
    `counted` LONGTEXT NOT NULL,
    `proof` VARCHAR(191) NOT NULL,
    `last_at` DATETIME(3) NOT NULL,
    `since` DATETIME(3) NULL,

    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateTable
CREATE TABLE `backup_schedules` (
    `id` VARCHAR(191) NOT NULL,
    `first_tried_at` DATETIME(3) NOT NULL,
    `last_file` VARCHAR(191) NULL,
    `made_at` DATETIME(3) NULL,
    `proven_at` DATETIME(3) NULL,
    `failed_at` DATETIME(3) NULL,
    `problem` LONGTEXT NULL,
    `copy_failed_at` DATETIME(3) NULL,
    `copy_problem` LONGTEXT NULL,
    `shares_disk` BOOLEAN NULL,
    `asked` INTEGER NOT NULL DEFAULT 0,
    `answered` INTEGER NOT NULL DEFAULT 0,

    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateTable
CREATE TABLE `backup_files` (
    `id` VARCHAR(191) NOT NULL,
    `schedule_id` VARCHAR(191) NOT NULL,
    `state` VARCHAR(191) NOT NULL CHECK (`state` IN ('checked', 'flawed', 'changed', 'old_key')),
    `bytes` BIGINT NOT NULL,
    `sha256` VARCHAR(191) NOT NULL,
    `stamp` VARCHAR(191) NOT NULL,
    `copied_to` VARCHAR(191) NULL,

    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- DropColumn
ALTER TABLE `state` DROP COLUMN `backup_schedule`;
