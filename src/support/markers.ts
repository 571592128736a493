export const REDACTED = "[Redacted]";
export const TRUNCATED = "[Truncated]";
export const CIRCULAR = "[Circular]";
