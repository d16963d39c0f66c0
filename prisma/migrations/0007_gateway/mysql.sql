-- AlterTable
ALTER TABLE `keys` ADD COLUMN `monthly_tokens` BIGINT NULL,
    ADD COLUMN `upstreams` LONGTEXT NULL;

-- CreateTable
CREATE TABLE `token_usage` (
    `id` VARCHAR(191) NOT NULL,
    `key_id` VARCHAR(191) NOT NULL,
    `day` VARCHAR(191) NOT NULL,
    `upstream` VARCHAR(191) NOT NULL,
    `model` LONGTEXT NOT NULL,
    `input_tokens` BIGINT NOT NULL,
    `output_tokens` BIGINT NOT NULL,

    INDEX `token_usage_key_id_day_idx`(`key_id`, `day`),
    INDEX `token_usage_day_idx`(`day`),
    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateTable
CREATE TABLE `upstreams` (
    `id` VARCHAR(191) NOT NULL,
    `name` VARCHAR(191) NOT NULL,
    `client_id` VARCHAR(191) NOT NULL,
    `created_at` DATETIME(3) NOT NULL,
    `key_version` INTEGER NOT NULL,
    `settings` LONGTEXT NOT NULL,

    UNIQUE INDEX `upstreams_name_key`(`name`),
    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- AddForeignKey
ALTER TABLE `token_usage` ADD CONSTRAINT `token_usage_key_id_fkey` FOREIGN KEY (`key_id`) REFERENCES `keys`(`id`) ON DELETE CASCADE ON UPDATE CASCADE;
