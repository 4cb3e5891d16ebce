// Loaded into a service that is fed generated addresses, so that it can call none of them.
import { Socket } from 'node:net';

Socket.prototype.connect = () => {
  throw new Error('This process may open no connection.');
};
