-- AlterTable
ALTER TABLE `state` ADD COLUMN `upgrades` INTEGER NULL;

-- CreateTable
CREATE TABLE `leases` (
    `id` VARCHAR(191) NOT NULL,
    `process_id` VARCHAR(191) NOT NULL,
    `token` VARCHAR(191) NOT NULL,
    `renewed_at` DATETIME(3) NOT NULL,

    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- DropColumn
ALTER TABLE `rotations` DROP COLUMN `step`;

-- DropColumn
ALTER TABLE `rotations` DROP COLUMN `worker_id`;

-- DropColumn
ALTER TABLE `source_work` DROP COLUMN `worker_id`;

-- DropColumn
ALTER TABLE `source_work` DROP COLUMN `claim`;

-- DropColumn
ALTER TABLE `source_work` DROP COLUMN `claimed_at`;

-- DropColumn
ALTER TABLE `webhooks` DROP COLUMN `worker_id`;
