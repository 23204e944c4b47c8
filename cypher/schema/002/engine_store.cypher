// A fence asks the lease itself who may write.
MATCH (progress:Progress) REMOVE progress.holder;
