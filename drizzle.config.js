export default {
  dialect: 'postgresql',
  casing: 'snake_case',
  schema: './db/**/*tables.ts',
  out: './db/migrations',
};
