// Variables by which a system, a shell or a runtime loads code. Whoever could set one could run anything on the host.
import { KeywardError } from '@/lib/base/errors';
import { someNames } from '@/lib/base/text';

const anyOf = (...names: string[]): RegExp => new RegExp(`^(?:${names.join('|')})$`, 'i');

/** Few go by a prefix, since LD_SDK_KEY and GIT_TOKEN are ordinary secrets. */
const ALWAYS = anyOf(
  // Where programs and their start-up files are found.
  'PATH|PATHEXT|COMSPEC|SHELL|HOME|USERPROFILE|APPDATA|SYSTEMROOT|XDG_(CONFIG|DATA)_(HOME|DIRS)',
  // The dynamic linker, the C library, and libraries that load plug-ins.
  'LD_(PRELOAD|AUDIT|LIBRARY_PATH|ORIGIN_PATH|DEBUG_OUTPUT|PROFILE_OUTPUT)|DYLD_\\w+|LIBPATH|GCONV_PATH|GLIBC_TUNABLES',
  'OPENSSL_(CONF|CONF_INCLUDE|ENGINES|MODULES)|KRB5_CONFIG|GSS_MECH_CONFIG|SASL_PATH|LIBMYSQL_PLUGIN(S|_DIR)',
  'ODBC(SYS|INST)?INI|GTK_(MODULES|PATH)|GIO_(EXTRA_MODULES|MODULE_DIR)|QT_PLUGIN_PATH|GST_PLUGIN_PATH',
  // Shells.
  'BASH_(ENV|LOADABLES_PATH)|BASH_FUNC_.*|BASHOPTS|SHELLOPTS|PS[0-4]|PROMPT_COMMAND|IFS|CDPATH|ZDOTDIR|FPATH',
  'PSMODULEPATH|fish_(function|user)_paths?',
  // Runtimes.
  'NODE_(PATH|REPL_EXTERNAL_MODULE|COMPILE_CACHE)|BUN_(OPTIONS|INSPECT\\w*)|DENO_DIR|ESBUILD_BINARY_PATH',
  'TS_NODE_(COMPILER|PROJECT|TRANSPILER)|YARN_(YARN_PATH|RC_FILENAME|PLUGINS)|COREPACK_(HOME|NPM_REGISTRY)',
  'PYTHON(PATH|HOME|STARTUP|USERBASE|INSPECT|PLATLIBDIR|PYCACHEPREFIX|EXECUTABLE)|PYTEST_(PLUGINS|ADDOPTS)',
  'PIP_CONFIG_FILE|UV_(CONFIG_FILE|PYTHON)|GUNICORN_CMD_ARGS',
  'RUBY(LIB|PATH)|GEM_(HOME|PATH)|BUNDLE_(GEMFILE|PATH|APP_CONFIG)|RUBYGEMS_GEMDEPS|PERL5?LIB|PERL5(OPT|DB)',
  'CLASSPATH|JAVA_HOME|JRE_HOME|LOADER_(PATH|MAIN)|PHPRC|PHP_INI_SCAN_DIR|LUA_(INIT|C?PATH)(_\\d_\\d)?|TCLLIBPATH',
  'DOTNET_(STARTUP_HOOKS|ADDITIONAL_DEPS|SHARED_STORE|ROOT\\w*)|(COR|CORECLR|DOTNET)_PROFILER\\w*',
  'ASPNETCORE_HOSTINGSTARTUPASSEMBLIES|ERL_([AZ]?FLAGS|LIBS)|ELIXIR_ERL_OPTIONS|R_(PROFILE|ENVIRON|LIBS)(_USER|_SITE)?',
  'JULIA_(LOAD|DEPOT)_PATH|GOFLAGS|GOROOT|RUSTC(_WRAPPER|_WORKSPACE_WRAPPER)?|CARGO_(HOME|TARGET_\\w+_(RUNNER|LINKER))',
  // Commands that common tools run, and files of settings that can name one.
  'GIT_(SSH|SSH_COMMAND|ASKPASS|EXEC_PATH|EXTERNAL_DIFF|PROXY_COMMAND|EDITOR|SEQUENCE_EDITOR|PAGER|TEMPLATE_DIR|DIR)',
  'GIT_CONFIG(_\\w+)?|(SSH|SUDO)_ASKPASS|EDITOR|VISUAL|(MAN)?PAGER|LESS(OPEN|CLOSE)|MAKE(FLAGS|FILES)|TAR_OPTIONS',
  'AWS_(CONFIG|SHARED_CREDENTIALS)_FILE|KUBECONFIG|DOCKER_CONFIG|TF_CLI_CONFIG_FILE|KEYWARD_MASTER_KEY_COMMAND',
);

const NODE_FLAGS = [
  '(max|min|initial)-[a-z-]*size(-percentage)?|stack-size|stack-trace-limit|v8-pool-size|expose-gc|optimize-for-size',
  '(max|initial)_(old|semi)_space_size|expose_gc|optimize_for_size',
  'enable-source-maps|trace-(warnings|deprecation|uncaught|exit|gc)|(no|throw|pending)-deprecation|no-warnings',
  'disable-warning|unhandled-rejections|abort-on-uncaught-exception|disable-proto|frozen-intrinsics|jitless',
  'dns-result-order|(no-)?network-family-autoselection(-attempt-timeout)?|tls-(min|max)-v1\\.\\d',
  'use-(openssl|system|bundled)-ca|openssl-legacy-provider|preserve-symlinks|no-experimental-[a-z-]+',
  'experimental-(vm-modules|specifier-resolution|strip-types|transform-types|require-module|sqlite|fetch|websocket)',
];
const NODE_FLAG = anyOf('\\d+', `--(${NODE_FLAGS.join('|')})(=[\\w-]*)?`);
const JAVA_FLAG = anyOf(
  '-server|-ea|-X(m[xsn]|ss)\\d+[kmg]?',
  '-XX:[+-](Use\\w+|(Exit|Crash|HeapDump)OnOutOfMemoryError|AlwaysPreTouch|TieredCompilation|ZGenerational)',
  '-XX:\\w*(Size|Percentage|Count|Millis|Threads|Ratio|RAM|Level)=[\\d.]+[kmg]?',
  '-D(file\\.encoding|user\\.(timezone|language|country)|spring\\.profiles\\.active|server\\.port)=[\\w,+/-]*',
  '-Djava\\.(awt\\.headless|net\\.preferIPv[46]\\w+)=\\w*',
);

/** These have ordinary uses too. Each word of the value must be one that is known to load nothing. */
const UNLESS_ALL_WORDS: [name: RegExp, harmless: RegExp][] = [
  [anyOf('NODE_OPTIONS', 'npm_config_node[-_]options'), NODE_FLAG],
  [
    anyOf('(_|JDK_|IBM_|OPENJ9_)JAVA_OPTIONS|JAVA_(TOOL_)?OPTIONS|(JAVA|JVM|JRUBY|MAVEN|GRADLE|SBT|CATALINA)_OPTS'),
    JAVA_FLAG,
  ],
  [anyOf('RUBYOPT'), /^(?:-w|-W[012]?|-W:[a-z-]+|--[yz]?jit|--(?:enable|disable)[=-][a-z_-]+)$/],
  // A shell reads ENV as the path of a start-up file, and many programs as the name of their environment.
  [anyOf('ENV'), /^[\w-]+$/],
  // A warning's class with a dot in it is imported.
  [anyOf('PYTHONWARNINGS'), /^[\w:,]+$/],
  [anyOf('PYTHONBREAKPOINT'), /^0$/],
  [anyOf('BROWSER'), /^(?:none|false)$/],
  [anyOf('npm_config_(?:production|loglevel|fund|audit|color|progress|update[-_]notifier|_?(auth)?token|_auth)'), /^/],
  [anyOf('p?npm_config_.*'), /^$/],
];

/** In any letter case, as Windows and npm read names. */
export function loadsCode(name: string, value: string): boolean {
  if (ALWAYS.test(name)) return true;
  const harmless = UNLESS_ALL_WORDS.find(([names]) => names.test(name))?.[1];
  return harmless !== undefined && value.split(/\s+/).some((word) => word && !harmless.test(word));
}

/** `allowing` says how these names are let through. */
export function refuseCode(names: string[], allowing: (list: string) => string): void {
  if (names.length === 0) return;
  throw new KeywardError(
    'invalid_input',
    `With ${someNames(names)}, whoever can write these secrets could run their own code on this machine. Rename or delete ${names.length > 1 ? 'them' : 'it'}, or ${allowing(names.slice(0, 20).join(','))}.`,
  );
}
