-- AlterTable
ALTER TABLE `clients` ADD COLUMN `environment` VARCHAR(191) NULL,
    ADD COLUMN `first_seq` BIGINT NULL,
    ADD COLUMN `project` VARCHAR(191) NULL,
    ADD COLUMN `signature` VARCHAR(191) NULL;

-- AlterTable
ALTER TABLE `keys` ADD COLUMN `monitor` BOOLEAN NULL,
    ADD COLUMN `signature` VARCHAR(191) NULL;

-- AlterTable
ALTER TABLE `users` ADD COLUMN `second_factor_id` VARCHAR(191) NULL,
    ADD COLUMN `signature` VARCHAR(191) NULL;

-- AlterTable
ALTER TABLE `second_factors` ADD COLUMN `signature` VARCHAR(191) NULL;

-- AlterTable
ALTER TABLE `sessions` ADD COLUMN `signature` VARCHAR(191) NULL;

-- CreateTable
CREATE TABLE `groups` (
    `id` VARCHAR(191) NOT NULL,
    `name` VARCHAR(191) NOT NULL,
    `created_at` DATETIME(3) NOT NULL,
    `signature` VARCHAR(191) NULL,

    UNIQUE INDEX `groups_name_key`(`name`),
    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateTable
CREATE TABLE `memberships` (
    `id` VARCHAR(191) NOT NULL,
    `group_id` VARCHAR(191) NOT NULL,
    `user_id` VARCHAR(191) NOT NULL,
    `signature` VARCHAR(191) NULL,

    INDEX `memberships_user_id_idx`(`user_id`),
    UNIQUE INDEX `memberships_group_id_user_id_key`(`group_id`, `user_id`),
    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateTable
CREATE TABLE `grants` (
    `id` VARCHAR(191) NOT NULL,
    `user_id` VARCHAR(191) NULL,
    `group_id` VARCHAR(191) NULL,
    `key_id` VARCHAR(191) NULL,
    `level` VARCHAR(191) NOT NULL CHECK (`level` IN ('list', 'read', 'write', 'manage')),
    `client_id` VARCHAR(191) NULL,
    `project` VARCHAR(191) NULL,
    `environment` VARCHAR(191) NULL,
    `expires_at` DATETIME(3) NULL,
    `created_at` DATETIME(3) NOT NULL,
    `granted_by` LONGTEXT NOT NULL,
    `signature` VARCHAR(191) NULL,

    INDEX `grants_user_id_idx`(`user_id`),
    INDEX `grants_group_id_idx`(`group_id`),
    INDEX `grants_key_id_idx`(`key_id`),
    INDEX `grants_client_id_idx`(`client_id`),
    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateIndex
CREATE INDEX `clients_project_name_idx` ON `clients`(`project`, `name`);

-- CreateIndex
CREATE INDEX `clients_environment_name_idx` ON `clients`(`environment`, `name`);

-- AddForeignKey
ALTER TABLE `memberships` ADD CONSTRAINT `memberships_group_id_fkey` FOREIGN KEY (`group_id`) REFERENCES `groups`(`id`) ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE `memberships` ADD CONSTRAINT `memberships_user_id_fkey` FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE `grants` ADD CONSTRAINT `grants_user_id_fkey` FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE `grants` ADD CONSTRAINT `grants_group_id_fkey` FOREIGN KEY (`group_id`) REFERENCES `groups`(`id`) ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE `grants` ADD CONSTRAINT `grants_key_id_fkey` FOREIGN KEY (`key_id`) REFERENCES `keys`(`id`) ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE `grants` ADD CONSTRAINT `grants_client_id_fkey` FOREIGN KEY (`client_id`) REFERENCES `clients`(`id`) ON DELETE CASCADE ON UPDATE CASCADE;

-- ChangeCheck
ALTER TABLE `users` ADD COLUMN `role_before` VARCHAR(191);
UPDATE `users` SET `role_before` = `role`;
ALTER TABLE `users` DROP COLUMN `role`;
ALTER TABLE `users` ADD COLUMN `role` VARCHAR(191) NOT NULL DEFAULT 'member' CHECK (`role` IN ('admin', 'auditor', 'member'));
UPDATE `users` SET `role` = `role_before`;
ALTER TABLE `users` DROP COLUMN `role_before`;
