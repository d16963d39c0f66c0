-- AlterTable
ALTER TABLE `state` ADD COLUMN `audit_waiting` INTEGER NULL,
    ADD COLUMN `holders_seq` BIGINT NULL;

-- CreateTable
CREATE TABLE `audit_inbox` (
    `seq` BIGINT NOT NULL,
    `at` DATETIME(3) NOT NULL,
    `actor` VARCHAR(300) NOT NULL,
    `actor_name` LONGTEXT NULL,
    `action` VARCHAR(191) NOT NULL,
    `target` VARCHAR(300) NULL,
    `target_name` LONGTEXT NULL,
    `client` VARCHAR(191) NULL,
    `outcome` VARCHAR(191) NOT NULL,
    `ip` VARCHAR(191) NULL,
    `details` LONGTEXT NOT NULL,
    `hmac` VARCHAR(191) NOT NULL,

    PRIMARY KEY (`seq`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateTable
CREATE TABLE `audit_repeats` (
    `id` VARCHAR(191) NOT NULL,
    `first_read` BIGINT NOT NULL,
    `repeats` BIGINT NOT NULL,
    `first_newer` BIGINT NULL,
    `newer_up_to` BIGINT NULL,

    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateTable
CREATE TABLE `last_fetches` (
    `id` VARCHAR(191) NOT NULL,
    `client_id` VARCHAR(191) NOT NULL,
    `reads` VARCHAR(191) NOT NULL,
    `proof` VARCHAR(191) NOT NULL,
    `base` LONGTEXT NOT NULL,

    INDEX `last_fetches_client_id_idx`(`client_id`),
    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateTable
CREATE TABLE `holders` (
    `id` VARCHAR(500) NOT NULL,
    `client` VARCHAR(191) NOT NULL,
    `name` VARCHAR(191) NOT NULL,
    `actor` VARCHAR(300) NOT NULL,
    `actor_name` LONGTEXT NULL,
    `version` INTEGER NOT NULL,
    `at` DATETIME(3) NOT NULL,

    INDEX `holders_actor_client_name_idx`(`actor`, `client`, `name`),
    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateTable
CREATE TABLE `leaks` (
    `id` VARCHAR(300) NOT NULL,
    `created_at` DATETIME(3) NOT NULL,

    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- AddForeignKey
ALTER TABLE `last_fetches` ADD CONSTRAINT `last_fetches_client_id_fkey` FOREIGN KEY (`client_id`) REFERENCES `clients`(`id`) ON DELETE CASCADE ON UPDATE CASCADE;
