import type { Columns } from '@/lib/pure/formats/parse-csv';
import type { Statement } from '@/lib/pure/formats/read-env';
import type { SecretSet } from '@/lib/pure/formats/sets';
import { field, textAt, type Tree } from '@/lib/pure/formats/tree';
import type { ImportFormat } from '@/lib/pure/schemas/secrets';
import { parameterStore, secretsManager } from './aws';
import { assignments, compose } from './compose';
import { doppler, dopplerDownload } from './doppler';
import { heroku } from './heroku';
import { kubernetes, otherKubernetes } from './kubernetes';
import { serviceAccount, vault } from './maps';
import { properties } from './properties';
import { cell, column, having, type Records } from './records';
import { declareStatement, fishStatement, setStatement } from './shell';

/** What wrote a file, and how it shows. A function gives nothing for a file that is not its tool's. */
interface Tool {
  /** As the preview says it, after "Read as". */
  name: string;
  /** JSON or YAML. Several documents come as a list. */
  tree?: (root: Tree) => SecretSet[] | undefined;
  /** A list of records in JSON or YAML. */
  records?: Records;
  /** The same in CSV, with the titles of the other columns that it looks at. */
  rows?: Records & Partial<Pick<Columns, 'others'>>;
  /** Text of its own kind. Lines end in LF, and `format` is the one that was named or detected. */
  text?: (text: string, format: ImportFormat) => SecretSet[] | undefined;
  /** A kind of line in a `.env` file. */
  statement?: Statement;
}

const projectNames = new WeakMap<Tree, Map<string | undefined, string | undefined>>();

/** An export lists its projects by name. `bws` gives only their ids. */
function bitwardenProject(record: Tree, root: Tree): string | undefined {
  if (!projectNames.has(root)) {
    const projects = field(root, 'projects')?.items ?? [];
    projectNames.set(root, new Map(projects.map((project) => [textAt(project, 'id'), textAt(project, 'name')])));
  }
  const id = textAt(record, 'projectId') ?? field(record, 'projectIds')?.items?.[0]?.text;
  return projectNames.get(root)?.get(id) ?? id;
}

export const PLAIN_ROWS = {
  names: ['name', 'key', 'variable', 'secret name', 'title'],
  values: ['value', 'secret value', 'secret', 'password'],
};
const ENVIRONMENT = ['environment', 'env', 'environment_scope'];

/** The first that knows a file reads it. */
export const TOOLS: Tool[] = [
  { name: 'a Kubernetes Secret', tree: kubernetes('Secret', { data: true, stringData: false }) },
  { name: 'a Kubernetes ConfigMap', tree: kubernetes('ConfigMap', { binaryData: true, data: false }) },
  { name: 'a Kubernetes manifest', tree: otherKubernetes },
  { name: 'the output of Vault’s "vault kv get"', tree: vault },
  { name: 'an export of AWS Secrets Manager', tree: secretsManager },
  { name: 'an export of Doppler', tree: (root) => doppler(root) ?? dopplerDownload(root) },
  { name: 'a Google service-account file', tree: serviceAccount },
  { name: 'the environment of a Compose service', tree: compose },
  {
    name: 'an export of Infisical',
    records: {
      names: ['secretkey', 'key'],
      values: ['secretvalue', 'value'],
      is: having('secretvalue', 'secretpath', 'workspace'),
      notes: ['secretcomment', 'comment'],
      path: (name, record) => `${cell(record, 'secretpath')}/${name}`,
      value(value, record) {
        if (cell(record, 'type') === 'personal') return 'It is someone’s personal override';
        return value.text === '<hidden-by-infisical>' ? 'Infisical hid its value' : value;
      },
    },
  },
  {
    name: 'an export of Bitwarden Secrets Manager',
    records: {
      names: ['key'],
      values: ['value'],
      is: having('organizationid', 'projectids'),
      set: bitwardenProject,
      titles: true,
    },
  },
  {
    name: 'an export of Azure Key Vault',
    records: {
      names: ['name'],
      values: ['value'],
      is: (record) => /\.vault\.[\w.]{1,40}\/secrets\//.test(cell(record, 'id')),
    },
  },
  {
    name: 'a list of names and values from Azure',
    records: {
      names: ['name'],
      values: ['value'],
      is: having('slotsetting'),
      // Older versions of az put a connection string beside its type.
      value: (value) => column(value, 'value') ?? value,
    },
  },
  { name: 'an export of AWS Parameter Store', records: parameterStore },
  {
    name: 'a list of names and values',
    tree: assignments,
    records: {
      names: ['name', 'key', 'variable', 'secretname', 'secret_name', 'parameterkey'],
      values: ['value', 'secretvalue', 'secret_value', 'parametervalue'],
      set: (record) => cell(record, ...ENVIRONMENT),
    },
  },
  {
    name: 'an export of 1Password',
    rows: {
      names: ['title'],
      values: ['password'],
      others: ['otpauth', 'one-time password', 'uuid', 'archived'],
      is: having('otpauth', 'one-time password', 'uuid'),
      titles: true,
      value: (value, row) =>
        /^true$/i.test(cell(row, 'archived')) ? 'It is archived' : value.text ? value : 'It has no password',
    },
  },
  {
    name: 'an export of Bitwarden',
    rows: {
      names: ['name'],
      values: ['login_password'],
      others: ['folder', 'collections', 'type', 'notes', 'fields'],
      is: having('login_password'),
      set: (row) => cell(row, 'folder', 'collections'),
      titles: true,
      value(password, row) {
        const value = cell(row, 'type') === 'note' ? column(row, 'notes') : password;
        if (!value?.text) return 'It has no password';
        return cell(row, 'fields') ? { ...value, doubts: ['Its custom fields were left out.'] } : value;
      },
    },
  },
  {
    name: 'a table with environments',
    rows: { ...PLAIN_ROWS, others: ENVIRONMENT, is: having(...ENVIRONMENT), set: (row) => cell(row, ...ENVIRONMENT) },
  },
  { name: 'the output of Heroku’s "heroku config"', text: heroku },
  { name: 'a Java .properties file', text: (text, format) => (format === 'properties' ? properties(text) : undefined) },
  { name: 'shell lines with "declare -x"', statement: declareStatement },
  { name: 'fish lines with "set"', statement: fishStatement },
  { name: 'Windows lines with "set"', statement: setStatement },
];
