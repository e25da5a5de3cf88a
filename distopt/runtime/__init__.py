"""The worker pool, inline or on Ray. Nothing else imports Ray."""
