"""Changes that were asked for while another held the lease: stored at once, shown as waiting, and made next."""
