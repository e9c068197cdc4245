// The package's export `callboard/client`.
export { apiClient, ApiError } from '../api/client.js';
export type { ApiClient, Connection, Input, Output, ProblemBody, Route } from '../api/client.js';
