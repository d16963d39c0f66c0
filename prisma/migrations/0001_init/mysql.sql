-- CreateTable
CREATE TABLE `state` (
    `id` INTEGER NOT NULL,
    `keyring_revision` INTEGER NOT NULL,
    `audit_seq` BIGINT NOT NULL,
    `audit_head` VARCHAR(191) NOT NULL,
    `audit_seal` VARCHAR(191) NOT NULL,
    `audit_at` DATETIME(3) NOT NULL,
    `reviewed_seq` BIGINT NOT NULL DEFAULT 0,
    `last_backup_at` DATETIME(3) NULL,
    `master_key_backed_up_at` DATETIME(3) NULL,

    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateTable
CREATE TABLE `keyring` (
    `id` INTEGER NOT NULL,
    `value` LONGTEXT NOT NULL,

    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateTable
CREATE TABLE `clients` (
    `id` VARCHAR(191) NOT NULL,
    `name` VARCHAR(191) NOT NULL,
    `revision` INTEGER NOT NULL DEFAULT 1,
    `created_at` DATETIME(3) NOT NULL,
    `updated_at` DATETIME(3) NOT NULL,

    UNIQUE INDEX `clients_name_key`(`name`),
    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateTable
CREATE TABLE `secrets` (
    `id` VARCHAR(191) NOT NULL,
    `client_id` VARCHAR(191) NOT NULL,
    `name` VARCHAR(191) NOT NULL,
    `version` INTEGER NOT NULL,
    `note` LONGTEXT NOT NULL,
    `updated_at` DATETIME(3) NOT NULL,
    `deleted_at` DATETIME(3) NULL,

    INDEX `secrets_client_id_deleted_at_name_idx`(`client_id`, `deleted_at`, `name`),
    INDEX `secrets_deleted_at_idx`(`deleted_at`),
    UNIQUE INDEX `secrets_client_id_name_key`(`client_id`, `name`),
    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateTable
CREATE TABLE `client_secrets` (
    `id` VARCHAR(191) NOT NULL,
    `client_id` VARCHAR(191) NOT NULL,
    `name` VARCHAR(191) NOT NULL,
    `version` INTEGER NOT NULL,
    `key_version` INTEGER NOT NULL,
    `created_at` DATETIME(3) NOT NULL,
    `created_by` LONGTEXT NOT NULL,
    `value` LONGTEXT NOT NULL,

    INDEX `client_secrets_key_version_idx`(`key_version`),
    UNIQUE INDEX `client_secrets_client_id_name_version_key`(`client_id`, `name`, `version`),
    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateTable
CREATE TABLE `keys` (
    `id` VARCHAR(191) NOT NULL,
    `hash` VARCHAR(191) NOT NULL,
    `tier` VARCHAR(191) NOT NULL CHECK (`tier` IN ('admin', 'client')),
    `label` LONGTEXT NOT NULL,
    `label_folded` LONGTEXT NOT NULL,
    `client_id` VARCHAR(191) NULL,
    `allowed_models` LONGTEXT NOT NULL DEFAULT ('["*"]'),
    `rate_limit_override` INTEGER NULL,
    `debug_enabled` BOOLEAN NOT NULL DEFAULT false,
    `debug_until` DATETIME(3) NULL,
    `issued_by` VARCHAR(191) NULL,
    `created_at` DATETIME(3) NOT NULL,
    `expires_at` DATETIME(3) NULL,
    `last_used_at` DATETIME(3) NULL,
    `revoked_at` DATETIME(3) NULL,

    UNIQUE INDEX `keys_hash_key`(`hash`),
    INDEX `keys_tier_id_idx`(`tier`, `id`),
    INDEX `keys_client_id_id_idx`(`client_id`, `id`),
    INDEX `keys_issued_by_idx`(`issued_by`),
    INDEX `keys_revoked_at_id_idx`(`revoked_at`, `id`),
    INDEX `keys_revoked_at_expires_at_id_idx`(`revoked_at`, `expires_at`, `id`),
    INDEX `keys_revoked_at_last_used_at_created_at_idx`(`revoked_at`, `last_used_at`, `created_at`),
    INDEX `keys_debug_until_idx`(`debug_until`),
    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateTable
CREATE TABLE `key_usage` (
    `id` VARCHAR(191) NOT NULL,
    `key_id` VARCHAR(191) NOT NULL,
    `day` VARCHAR(191) NOT NULL,
    `accepted` INTEGER NOT NULL,
    `refused` INTEGER NOT NULL,

    INDEX `key_usage_key_id_day_idx`(`key_id`, `day`),
    INDEX `key_usage_day_idx`(`day`),
    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateTable
CREATE TABLE `key_debug_records` (
    `id` VARCHAR(191) NOT NULL,
    `key_id` VARCHAR(191) NOT NULL,
    `at` DATETIME(3) NOT NULL,
    `route` LONGTEXT NOT NULL,
    `model` LONGTEXT NULL,
    `status` INTEGER NOT NULL,
    `reason` VARCHAR(191) NULL,
    `duration_ms` DOUBLE NOT NULL,
    `ip` VARCHAR(191) NULL,
    `user_agent` LONGTEXT NULL,

    INDEX `key_debug_records_key_id_id_idx`(`key_id`, `id`),
    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateTable
CREATE TABLE `users` (
    `id` VARCHAR(191) NOT NULL,
    `email` VARCHAR(254) NOT NULL,
    `name` LONGTEXT NOT NULL,
    `role` VARCHAR(191) NOT NULL CHECK (`role` IN ('admin', 'auditor')),
    `password_hash` VARCHAR(191) NULL,
    `oidc_subject` LONGTEXT NULL,
    `invite_hash` VARCHAR(191) NULL,
    `invite_expires_at` DATETIME(3) NULL,
    `created_at` DATETIME(3) NOT NULL,
    `disabled_at` DATETIME(3) NULL,
    `last_sign_in_at` DATETIME(3) NULL,
    `last_sign_in_ip` VARCHAR(191) NULL,

    UNIQUE INDEX `users_email_key`(`email`),
    UNIQUE INDEX `users_invite_hash_key`(`invite_hash`),
    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateTable
CREATE TABLE `second_factors` (
    `id` VARCHAR(191) NOT NULL,
    `user_id` VARCHAR(191) NOT NULL,
    `confirmed_at` DATETIME(3) NULL,
    `last_step` INTEGER NOT NULL DEFAULT 0,
    `recovery_codes` LONGTEXT NOT NULL,
    `key_version` INTEGER NOT NULL,
    `seed` LONGTEXT NOT NULL,

    UNIQUE INDEX `second_factors_user_id_key`(`user_id`),
    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateTable
CREATE TABLE `sessions` (
    `id` VARCHAR(191) NOT NULL,
    `user_id` VARCHAR(191) NOT NULL,
    `created_at` DATETIME(3) NOT NULL,
    `authenticated_at` DATETIME(3) NOT NULL,
    `last_seen_at` DATETIME(3) NOT NULL,
    `ip` VARCHAR(191) NULL,
    `user_agent` LONGTEXT NULL,

    INDEX `sessions_user_id_idx`(`user_id`),
    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateTable
CREATE TABLE `throttles` (
    `id` VARCHAR(191) NOT NULL,
    `attempts` INTEGER NOT NULL,
    `resets_at` DATETIME(3) NOT NULL,

    INDEX `throttles_resets_at_idx`(`resets_at`),
    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateTable
CREATE TABLE `processes` (
    `id` VARCHAR(191) NOT NULL,
    `kind` VARCHAR(191) NOT NULL CHECK (`kind` IN ('server', 'offline')),
    `machine` LONGTEXT NOT NULL,
    `pid` INTEGER NOT NULL,
    `seen_at` BIGINT NOT NULL,

    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateTable
CREATE TABLE `rotations` (
    `id` VARCHAR(191) NOT NULL,
    `dry_run` BOOLEAN NOT NULL,
    `state` VARCHAR(191) NOT NULL CHECK (`state` IN ('running', 'paused', 'verifying', 'done', 'failed', 'rolled_back')),
    `reason` VARCHAR(191) NOT NULL,
    `skip_unreadable` BOOLEAN NOT NULL,
    `rolling_back` BOOLEAN NOT NULL DEFAULT false,
    `from_version` INTEGER NOT NULL,
    `to_version` INTEGER NOT NULL,
    `progress` LONGTEXT NOT NULL,
    `step` INTEGER NOT NULL DEFAULT 0,
    `worker_id` VARCHAR(191) NULL,
    `started_by` LONGTEXT NOT NULL,
    `created_at` DATETIME(3) NOT NULL,
    `finished_at` DATETIME(3) NULL,

    INDEX `rotations_state_idx`(`state`),
    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateTable
CREATE TABLE `audit_events` (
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

    INDEX `audit_events_at_idx`(`at`),
    INDEX `audit_events_actor_seq_idx`(`actor`, `seq`),
    INDEX `audit_events_action_seq_idx`(`action`, `seq`),
    INDEX `audit_events_target_seq_idx`(`target`, `seq`),
    INDEX `audit_events_client_seq_idx`(`client`, `seq`),
    INDEX `audit_events_outcome_seq_idx`(`outcome`, `seq`),
    PRIMARY KEY (`seq`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- CreateTable
CREATE TABLE `audit_archives` (
    `id` VARCHAR(191) NOT NULL,
    `first_seq` BIGINT NOT NULL,
    `last_seq` BIGINT NOT NULL,
    `key_version` INTEGER NOT NULL,
    `events` LONGTEXT NOT NULL,

    UNIQUE INDEX `audit_archives_first_seq_key`(`first_seq`),
    PRIMARY KEY (`id`)
) DEFAULT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- AddForeignKey
ALTER TABLE `secrets` ADD CONSTRAINT `secrets_client_id_fkey` FOREIGN KEY (`client_id`) REFERENCES `clients`(`id`) ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE `client_secrets` ADD CONSTRAINT `client_secrets_client_id_fkey` FOREIGN KEY (`client_id`) REFERENCES `clients`(`id`) ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE `keys` ADD CONSTRAINT `keys_client_id_fkey` FOREIGN KEY (`client_id`) REFERENCES `clients`(`id`) ON DELETE SET NULL ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE `key_usage` ADD CONSTRAINT `key_usage_key_id_fkey` FOREIGN KEY (`key_id`) REFERENCES `keys`(`id`) ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE `key_debug_records` ADD CONSTRAINT `key_debug_records_key_id_fkey` FOREIGN KEY (`key_id`) REFERENCES `keys`(`id`) ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE `second_factors` ADD CONSTRAINT `second_factors_user_id_fkey` FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE `sessions` ADD CONSTRAINT `sessions_user_id_fkey` FOREIGN KEY (`user_id`) REFERENCES `users`(`id`) ON DELETE CASCADE ON UPDATE CASCADE;
