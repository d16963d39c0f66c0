-- AlterTable
ALTER TABLE `grants` ADD COLUMN `trust_id` VARCHAR(191) NULL,
    ADD COLUMN `trust_name` VARCHAR(191) NULL;

-- CreateTable
CREATE TABLE `trusts` (
    `id` VARCHAR(191) NOT NULL,
    `name` VARCHAR(191) NOT NULL,
    `ttl_seconds` INTEGER NOT NULL,
    `created_at` DATETIME(3) NOT NULL,
    `key_version` INTEGER NOT NULL,
    `rule` LONGTEXT NOT NULL,
    `signature` VARCHAR(191) NULL,

    UNIQUE INDEX `trusts_name_key`(`name`),
    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateTable
CREATE TABLE `short_keys` (
    `id` VARCHAR(191) NOT NULL,
    `hash` VARCHAR(191) NOT NULL,
    `user_id` VARCHAR(191) NULL,
    `trust_id` VARCHAR(191) NULL,
    `key_id` VARCHAR(191) NULL,
    `parent_id` VARCHAR(191) NULL,
    `label` LONGTEXT NOT NULL,
    `created_at` DATETIME(3) NOT NULL,
    `expires_at` DATETIME(3) NOT NULL,
    `last_used_at` DATETIME(3) NULL,
    `ip` VARCHAR(191) NULL,
    `signature` VARCHAR(191) NULL,

    UNIQUE INDEX `short_keys_hash_key`(`hash`),
    INDEX `short_keys_user_id_idx`(`user_id`),
    INDEX `short_keys_trust_id_idx`(`trust_id`),
    INDEX `short_keys_key_id_idx`(`key_id`),
    INDEX `short_keys_parent_id_idx`(`parent_id`),
    INDEX `short_keys_expires_at_idx`(`expires_at`),
    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateTable
CREATE TABLE `device_logins` (
    `id` VARCHAR(191) NOT NULL,
    `code_hash` VARCHAR(191) NOT NULL,
    `machine` LONGTEXT NOT NULL,
    `ip` VARCHAR(191) NULL,
    `created_at` DATETIME(3) NOT NULL,
    `expires_at` DATETIME(3) NOT NULL,
    `user_id` VARCHAR(191) NULL,
    `approved` BOOLEAN NULL,
    `signature` VARCHAR(191) NULL,

    UNIQUE INDEX `device_logins_code_hash_key`(`code_hash`),
    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateIndex
CREATE INDEX `grants_trust_id_idx` ON `grants`(`trust_id`);

-- AddForeignKey
ALTER TABLE `short_keys` ADD CONSTRAINT `short_keys_user_id_fkey` FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE `short_keys` ADD CONSTRAINT `short_keys_trust_id_fkey` FOREIGN KEY (`trust_id`) REFERENCES `trusts`(`id`) ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE `short_keys` ADD CONSTRAINT `short_keys_key_id_fkey` FOREIGN KEY (`key_id`) REFERENCES `keys`(`id`) ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE `short_keys` ADD CONSTRAINT `short_keys_parent_id_fkey` FOREIGN KEY (`parent_id`) REFERENCES `short_keys`(`id`) ON DELETE CASCADE ON UPDATE CASCADE;
