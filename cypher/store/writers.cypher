// The fenced transactions that are open, whichever process began them.
SHOW TRANSACTIONS YIELD transactionId, metaData, database
WHERE metaData.holder IS NOT NULL AND database = $database
RETURN transactionId AS id, metaData.holder AS holder, metaData.attempt AS attempt
