// `prisma migrate diff` wants a datasource even when it compares two schema files. Nothing connects to it.
export default { schema: 'prisma/schema.prisma', datasource: { url: 'file:unused.db' } };
