-- AlterTable
ALTER TABLE `state` ADD COLUMN `holdings_seq` BIGINT NULL;

-- AlterTable
ALTER TABLE `secrets` ADD COLUMN `digest` VARCHAR(64) NULL,
    ADD COLUMN `not_sensitive` BOOLEAN NULL;

-- AlterTable
ALTER TABLE `client_secrets` ADD COLUMN `digest` VARCHAR(64) NULL,
    ADD COLUMN `sketch` VARCHAR(191) NULL;

-- AlterTable
ALTER TABLE `keys` ADD COLUMN `made_by` VARCHAR(300) NULL;

-- CreateTable
CREATE TABLE `fillings` (
    `id` VARCHAR(191) NOT NULL,
    `client_id` VARCHAR(191) NOT NULL,
    `home_id` VARCHAR(191) NOT NULL,
    `name` VARCHAR(191) NOT NULL,
    `version` INTEGER NOT NULL,
    `in_force` BOOLEAN NULL,
    `digest` VARCHAR(64) NOT NULL,
    `sketch` VARCHAR(191) NULL,
    `written` VARCHAR(64) NOT NULL,
    `parts` LONGTEXT NOT NULL,
    `places` LONGTEXT NOT NULL,

    INDEX `fillings_client_id_in_force_name_idx`(`client_id`, `in_force`, `name`),
    INDEX `fillings_written_idx`(`written`),
    INDEX `fillings_sketch_client_id_idx`(`sketch`, `client_id`),
    INDEX `fillings_digest_idx`(`digest`),
    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateTable
CREATE TABLE `holdings` (
    `id` VARCHAR(400) NOT NULL,
    `actor` VARCHAR(300) NOT NULL,
    `digest` VARCHAR(64) NOT NULL,
    `client` VARCHAR(80) NOT NULL,
    `name` VARCHAR(128) NOT NULL,
    `version` INTEGER NOT NULL,
    `at` DATETIME(3) NOT NULL,
    `wrote` BOOLEAN NULL,

    INDEX `holdings_actor_digest_client_name_version_at_idx`(`actor`, `digest`, `client`, `name`, `version`, `at`),
    INDEX `holdings_digest_idx`(`digest`),
    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateTable
CREATE TABLE `revocations` (
    `id` VARCHAR(191) NOT NULL,
    `digest` VARCHAR(64) NOT NULL,
    `created_at` DATETIME(3) NOT NULL,
    `created_by` LONGTEXT NOT NULL,

    INDEX `revocations_digest_idx`(`digest`),
    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateTable
CREATE TABLE `instances` (
    `id` VARCHAR(191) NOT NULL,
    `client_id` VARCHAR(191) NOT NULL,
    `actor` VARCHAR(300) NOT NULL,
    `host` LONGTEXT NOT NULL,
    `program` LONGTEXT NOT NULL,
    `revision` INTEGER NULL,
    `tag` VARCHAR(191) NULL,
    `failed_tag` VARCHAR(191) NULL,
    `watches` BOOLEAN NOT NULL,
    `started_at` DATETIME(3) NOT NULL,
    `seen_at` DATETIME(3) NOT NULL,
    `turn_until` DATETIME(3) NULL,
    `turn_tag` VARCHAR(191) NULL,

    INDEX `instances_client_id_id_idx`(`client_id`, `id`),
    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateTable
CREATE TABLE `snapshots` (
    `id` VARCHAR(191) NOT NULL,
    `client_id` VARCHAR(191) NOT NULL,
    `names` LONGTEXT NOT NULL,
    `digests` LONGTEXT NOT NULL,

    INDEX `snapshots_client_id_idx`(`client_id`),
    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateIndex
CREATE INDEX `secrets_digest_deleted_at_client_id_name_idx` ON `secrets`(`digest`, `deleted_at`, `client_id`, `name`);

-- CreateIndex
CREATE INDEX `secrets_not_sensitive_idx` ON `secrets`(`not_sensitive`);

-- CreateIndex
CREATE INDEX `client_secrets_sketch_name_client_id_idx` ON `client_secrets`(`sketch`, `name`, `client_id`);

-- CreateIndex
CREATE INDEX `keys_made_by_idx` ON `keys`(`made_by`);

-- AddForeignKey
ALTER TABLE `instances` ADD CONSTRAINT `instances_client_id_fkey` FOREIGN KEY (`client_id`) REFERENCES `clients`(`id`) ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE `snapshots` ADD CONSTRAINT `snapshots_client_id_fkey` FOREIGN KEY (`client_id`) REFERENCES `clients`(`id`) ON DELETE CASCADE ON UPDATE CASCADE;
