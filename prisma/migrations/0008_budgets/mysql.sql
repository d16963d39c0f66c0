-- AlterTable
ALTER TABLE `keys` ADD COLUMN `budget_id` VARCHAR(191) NULL;

-- CreateTable
CREATE TABLE `token_holds` (
    `id` VARCHAR(191) NOT NULL,
    `budget_id` VARCHAR(191) NOT NULL,
    `process_id` VARCHAR(191) NOT NULL,
    `day` VARCHAR(191) NOT NULL,
    `tokens` BIGINT NOT NULL,

    INDEX `token_holds_budget_id_day_idx`(`budget_id`, `day`),
    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateIndex
CREATE INDEX `keys_budget_id_idx` ON `keys`(`budget_id`);
