import type { Command } from 'commander';
import { remoteCommand, type Help } from './command';
import { findProject, projectClient } from './project-file';

/**
 * A command whose client, by default its first word, can be left out below a project file. `usage` names every word as
 * needed. The action gets them all, the client too.
 */
export function clientCommand(
  parent: Command,
  { clientAt: place = 0, ...help }: Help & { clientAt?: number },
): Command {
  const [name = '', ...words] = help.usage.split(' ');
  const needed = words.filter((word) => word.startsWith('<')).length;
  const optional = words.map((word) => word.replace(/^<(.*)>$/, '[$1]'));
  // To Commander every word is optional, since it cannot leave out the first alone.
  parent.configureHelp({ subcommandTerm: (command) => `${command.name()} ${command.usage()}` });
  return remoteCommand(parent, { ...help, usage: [name, ...optional].join(' ') })
    .usage(['[options]', ...words.with(place, optional[place] ?? '')].join(' '))
    .hook('preAction', (command) => {
      const given = command.args.length;
      if (given >= needed) return;
      const usage = [parent.name(), name, ...words.slice(0, needed).map((word) => word.slice(1, -1).toUpperCase())];
      if (given < needed - 1) command.error(`error: missing argument. Write "keyward ${usage.join(' ')}".`);
      const client = projectClient(findProject(), usage.join(' '));
      command.processedArgs.splice(0, needed, ...command.args.toSpliced(place, 0, client));
    });
}
