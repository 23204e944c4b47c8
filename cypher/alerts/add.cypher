// New alerts.
UNWIND $alerts AS new
MERGE (alert:Alert {id: new.id})
ON CREATE SET alert += new, alert.status = 'open', alert.raised = datetime()
