//! What an evolution needs of the command.
