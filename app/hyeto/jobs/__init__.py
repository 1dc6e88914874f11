"""The life cycle of a job: submit, claim, heartbeat, finish, cancel, recover."""
