// The free-form queries that the server is still working on, whichever process sent them.
SHOW TRANSACTIONS YIELD transactionId, metaData, estimatedUsedHeapMemory
WHERE metaData.gate IS NOT NULL
RETURN transactionId AS id, metaData.gate AS ticket, coalesce(estimatedUsedHeapMemory, 0) AS bytes
