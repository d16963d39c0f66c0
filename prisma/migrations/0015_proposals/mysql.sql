-- AlterTable
ALTER TABLE `clients` ADD COLUMN `protected` BOOLEAN NULL;

-- AlterTable
ALTER TABLE `short_keys` ADD COLUMN `protected_until` DATETIME(3) NULL;

-- AlterTable
ALTER TABLE `device_logins` ADD COLUMN `protected` BOOLEAN NULL;

-- CreateTable
CREATE TABLE `proposals` (
    `id` VARCHAR(191) NOT NULL,
    `client_id` VARCHAR(191) NOT NULL,
    `state` VARCHAR(191) NOT NULL CHECK (`state` IN ('open', 'applied', 'rejected', 'withdrawn', 'expired')),
    `actor` VARCHAR(300) NOT NULL,
    `created_by` LONGTEXT NOT NULL,
    `requested` BOOLEAN NULL,
    `bytes` INTEGER NOT NULL,
    `created_at` DATETIME(3) NOT NULL,
    `key_version` INTEGER NOT NULL,
    `plan` LONGTEXT NOT NULL,

    INDEX `proposals_state_id_idx`(`state`, `id`),
    INDEX `proposals_client_id_id_idx`(`client_id`, `id`),
    INDEX `proposals_actor_state_idx`(`actor`, `state`),
    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateTable
CREATE TABLE `proposed_values` (
    `id` VARCHAR(191) NOT NULL,
    `proposal_id` VARCHAR(191) NOT NULL,
    `name` VARCHAR(191) NOT NULL,
    `key_version` INTEGER NOT NULL,
    `content` LONGTEXT NOT NULL,

    UNIQUE INDEX `proposed_values_proposal_id_name_key`(`proposal_id`, `name`),
    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateTable
CREATE TABLE `requests` (
    `id` VARCHAR(191) NOT NULL,
    `client_id` VARCHAR(191) NOT NULL,
    `hash` VARCHAR(191) NOT NULL,
    `actor` VARCHAR(300) NOT NULL,
    `created_at` DATETIME(3) NOT NULL,
    `expires_at` DATETIME(3) NOT NULL,
    `key_version` INTEGER NOT NULL,
    `terms` LONGTEXT NOT NULL,

    UNIQUE INDEX `requests_hash_key`(`hash`),
    INDEX `requests_client_id_idx`(`client_id`),
    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateTable
CREATE TABLE `overrides` (
    `id` VARCHAR(191) NOT NULL,
    `client` VARCHAR(191) NOT NULL,
    `did` LONGTEXT NOT NULL,
    `reason` LONGTEXT NULL,
    `actor` VARCHAR(300) NOT NULL,
    `created_by` LONGTEXT NOT NULL,
    `created_at` DATETIME(3) NOT NULL,

    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateIndex
CREATE INDEX `clients_protected_idx` ON `clients`(`protected`);

-- AddForeignKey
ALTER TABLE `proposals` ADD CONSTRAINT `proposals_client_id_fkey` FOREIGN KEY (`client_id`) REFERENCES `clients`(`id`) ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE `proposed_values` ADD CONSTRAINT `proposed_values_proposal_id_fkey` FOREIGN KEY (`proposal_id`) REFERENCES `proposals`(`id`) ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE `requests` ADD CONSTRAINT `requests_client_id_fkey` FOREIGN KEY (`client_id`) REFERENCES `clients`(`id`) ON DELETE CASCADE ON UPDATE CASCADE;
